/* GIO's own test knows only NFS and SMB. */

#include "core/library/somno-file-system.h"

#include <limits.h>
#include <linux/magic.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>

static const struct
{
  guint32 magic;
  const char *name;
} in_kernel[] = {
  { NFS_SUPER_MAGIC, "NFS" },   { SMB_SUPER_MAGIC, "SMB" },   { CIFS_SUPER_MAGIC, "SMB" },
  { SMB2_SUPER_MAGIC, "SMB" },  { AFS_SUPER_MAGIC, "AFS" },   { AFS_FS_MAGIC, "AFS" },
  { CEPH_SUPER_MAGIC, "Ceph" }, { CODA_SUPER_MAGIC, "Coda" }, { OCFS2_SUPER_MAGIC, "OCFS2" },
  { V9FS_MAGIC, "9P" },
};

static const char *const in_user_space[] = {
  "sshfs",     "gvfsd-fuse", "kio-fuse", "rclone",    "s3fs",  "gcsfuse",
  "glusterfs", "ceph-fuse",  "smbnetfs", "curlftpfs", "davfs",
};

static gboolean
is_within (const char *path, const char *folder)
{
  return g_str_has_prefix (path, folder)
         && (path[strlen (folder)] == '/' || g_str_equal (folder, "/"));
}

const char *
somno_file_system_find_network_mount (const char *path, const char *mounts_path)
{
  FILE *mounts = setmntent (mounts_path, "re");
  const char *found = NULL;
  gsize longest = 0;
  struct mntent mount;
  char line[4 * PATH_MAX];

  if (mounts == NULL)
    return NULL;

  while (getmntent_r (mounts, &mount, line, sizeof line) != NULL)
    if (strlen (mount.mnt_dir) >= longest && is_within (path, mount.mnt_dir))
      {
        longest = strlen (mount.mnt_dir);
        found = NULL;
        for (guint i = 0; i < G_N_ELEMENTS (in_user_space); i++)
          if (g_str_has_suffix (mount.mnt_type, in_user_space[i]))
            found = in_user_space[i];
      }

  endmntent (mounts);
  return found;
}

const char *
somno_file_system_find_network (const char *path)
{
  g_autofree char *target = realpath (path, NULL);
  struct statfs status;

  if (target == NULL || statfs (target, &status) != 0)
    return NULL;

  for (guint i = 0; i < G_N_ELEMENTS (in_kernel); i++)
    if ((guint32) status.f_type == in_kernel[i].magic)
      return in_kernel[i].name;

  return status.f_type == FUSE_SUPER_MAGIC
             ? somno_file_system_find_network_mount (target, "/proc/self/mounts")
             : NULL;
}
