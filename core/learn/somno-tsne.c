/* Attraction acts only between near neighbours, beyond which it is negligible; repulsion is summed
 * exactly. The schedule and the step size are scikit-learn's. */

#include "core/learn/somno-tsne.h"

#include "core/learn/somno-samples.h"
#include "core/learn/somno-vector.h"

#define PERPLEXITY 30
#define N_NEIGHBOURS (3 * PERPLEXITY)
#define N_BISECTIONS 50
#define N_ITERATIONS 600
#define N_EXAGGERATED 200
#define EXAGGERATION 12.f
#define MIN_GAIN 0.01f
#define START_SPREAD 1e-4
#define NEIGHBOUR_SHARE_OF_WORK 0.2

typedef struct
{
  guint32 index;
  float value; /* the squared distance, and then the probability */
} Neighbour;

typedef struct
{
  gsize n;
  gsize k;
  Neighbour *neighbours; /* [n][k] */
  float *position;       /* [2][n], like the rest */
  float *velocity;
  float *gain;
  float *gradient;
} Map;

SOMNO_VECTORISED static float
squared_distance (const float *a, const float *b, gsize n_dims)
{
  float sum = 0;

#pragma omp simd reduction(+ : sum)
  for (gsize d = 0; d < n_dims; d++)
    sum += (a[d] - b[d]) * (a[d] - b[d]);

  return sum;
}

static void
find_neighbours (const Map *map, const float *const *rows, guint n_dims, gsize point)
{
  g_autofree float *distances = g_new (float, map->n);
  gsize nearest[N_NEIGHBOURS];
  guint n_found;

  for (gsize other = 0; other < map->n; other++)
    distances[other] = squared_distance (rows[point], rows[other], n_dims);
  distances[point] = INFINITY;

  n_found = somno_find_nearest (distances, map->n, map->k, nearest);
  for (guint i = 0; i < n_found; i++)
    map->neighbours[point * map->k + i] = (Neighbour){ nearest[i], distances[nearest[i]] };
}

/* Finds the width of the Gaussian that has the wanted perplexity. */
static void
weigh_neighbours (Neighbour *nearest, gsize k)
{
  double closest = nearest[0].value, range = nearest[k - 1].value - closest;
  double low = 0, high = INFINITY, precision = range > 0 ? 1 / range : 1, sum = 0;
  double wanted = log (MIN (PERPLEXITY, MAX (k / 3.0, 1))), weights[N_NEIGHBOURS];

  for (guint i = 0; i < N_BISECTIONS; i++)
    {
      double mean = 0, entropy;

      sum = 0;
      for (gsize j = 0; j < k; j++)
        {
          weights[j] = exp (-precision * (nearest[j].value - closest));
          sum += weights[j];
          mean += weights[j] * (nearest[j].value - closest);
        }

      entropy = log (sum) + precision * mean / sum;
      if (fabs (entropy - wanted) < 1e-4)
        break;
      *(entropy > wanted ? &low : &high) = precision;
      precision = isinf (high) ? 2 * precision : (low + high) / 2;
    }

  for (gsize j = 0; j < k; j++)
    nearest[j].value = weights[j] / sum;
}

SOMNO_VECTORISED static void
set_repulsion (const Map *map)
{
  const float *x = map->position, *y = x + map->n;
  int n = map->n;
  double total = 0;

  for (int i = 0; i < n; i++)
    {
      float sum = 0, push_x = 0, push_y = 0;

#pragma omp simd reduction(+ : sum, push_x, push_y)
      for (int j = 0; j < n; j++)
        {
          float dx = x[i] - x[j], dy = y[i] - y[j];
          float q = (j != i) / (1 + dx * dx + dy * dy);

          sum += q;
          push_x += q * q * dx;
          push_y += q * q * dy;
        }

      total += sum;
      map->gradient[i] = push_x;
      map->gradient[map->n + i] = push_y;
    }

  for (gsize i = 0; i < 2 * map->n; i++)
    map->gradient[i] /= -total;
}

static void
add_attraction (const Map *map, float exaggeration)
{
  const float *x = map->position, *y = x + map->n;
  float *gx = map->gradient, *gy = gx + map->n, scale = exaggeration / (2 * map->n);
  const Neighbour *neighbour = map->neighbours;

  for (gsize i = 0; i < map->n; i++)
    for (gsize j = 0; j < map->k; j++, neighbour++)
      {
        float dx = x[i] - x[neighbour->index], dy = y[i] - y[neighbour->index];
        float pull = scale * neighbour->value / (1 + dx * dx + dy * dy);

        gx[i] += pull * dx;
        gy[i] += pull * dy;
        gx[neighbour->index] -= pull * dx;
        gy[neighbour->index] -= pull * dy;
      }
}

static void
descend (const Map *map, gboolean early)
{
  float momentum = early ? 0.5f : 0.8f, rate = MAX (map->n / EXAGGERATION, 200);

  set_repulsion (map);
  add_attraction (map, early ? EXAGGERATION : 1);
  for (gsize i = 0; i < 2 * map->n; i++)
    {
      gboolean keeps_course = map->gradient[i] * map->velocity[i] < 0;

      map->gain[i] = keeps_course ? map->gain[i] + 0.2f : MAX (map->gain[i] * 0.8f, MIN_GAIN);
      map->velocity[i] = momentum * map->velocity[i] - rate * map->gain[i] * map->gradient[i];
      map->position[i] += map->velocity[i];
    }
}

static gboolean
lay_out (const Map *map, const float *const *rows, guint n_dims, const SomnoProgress *progress,
         GError **error)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  SomnoProgress descent = somno_progress_part (progress, NEIGHBOUR_SHARE_OF_WORK, 1);

  for (gsize i = 0; i < map->n; i++)
    {
      if (!somno_progress_report (progress, NEIGHBOUR_SHARE_OF_WORK * i / map->n, error))
        return FALSE;
      find_neighbours (map, rows, n_dims, i);
      weigh_neighbours (map->neighbours + i * map->k, map->k);
    }

  for (gsize i = 0; i < 2 * map->n; i++)
    {
      map->position[i] = g_rand_double_range (rand, -START_SPREAD, START_SPREAD);
      map->gain[i] = 1;
    }

  for (guint i = 0; i < N_ITERATIONS; i++)
    {
      descend (map, i < N_EXAGGERATED);
      if (!somno_progress_report (&descent, (i + 1.0) / N_ITERATIONS, error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
is_finite (const float *row, guint n_dims)
{
  for (guint d = 0; d < n_dims; d++)
    if (!isfinite (row[d]))
      return FALSE;

  return TRUE;
}

float *
somno_tsne (const float *values, gsize n_points, guint n_dims, const SomnoProgress *progress,
            GError **error)
{
  g_autofree const float **rows = g_new (const float *, n_points);
  g_autofree float *state = g_new0 (float, 8 * n_points + 1);
  g_autofree Neighbour *neighbours = g_new0 (Neighbour, n_points * (gsize) N_NEIGHBOURS);
  gsize n = 0, next = 0;
  float *points;
  Map map;

  g_return_val_if_fail (n_dims > 0, NULL);

  for (gsize i = 0; i < n_points; i++)
    if (is_finite (values + i * n_dims, n_dims))
      rows[n++] = values + i * n_dims;

  map = (Map){
    n, MIN (n - 1, N_NEIGHBOURS), neighbours, state, state + 2 * n, state + 4 * n, state + 6 * n
  };
  if (n > 1 && !lay_out (&map, rows, n_dims, progress, error))
    return NULL;

  points = g_new (float, 2 * n_points + 1);
  for (gsize i = 0; i < n_points; i++)
    {
      gboolean placed = next < n && rows[next] == values + i * n_dims;

      points[2 * i] = placed ? map.position[next] : NAN;
      points[2 * i + 1] = placed ? map.position[n + next] : NAN;
      next += placed;
    }

  return points;
}
