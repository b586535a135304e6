"""Prints toolbox-reference.tsv: every feature of the epoch that test-toolbox-features.c makes up.

Usage: python toolbox_reference.py > toolbox-reference.tsv
"""

from itertools import combinations, pairwise
from typing import TypeAlias

import antropy
import numpy as np
import pywt
from numpy.typing import NDArray
from scipy import signal, stats
from sklearn.metrics import mutual_info_score
from statsmodels.regression.linear_model import yule_walker

Array: TypeAlias = NDArray[np.float64]
Features = dict[str, float]

BANDS = {
    "delta": (0.3, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 13.0),
    "beta": (13.0, 30.0),
    "slow_wave": (0.5, 2.0),
    "k_complex": (0.5, 1.5),
    "sawtooth": (2.0, 6.0),
    "spindle": (12.0, 14.0),
}
RHYTHMS = list(BANDS)[:4]
RATIOS = [
    *combinations(RHYTHMS, 2),
    ("alpha", "theta", "delta"),
    ("delta", "theta", "alpha"),
    ("theta", "beta", "delta"),
]


def noise(seed: int, count: int) -> Array:
    values = np.empty(count)
    for i in range(count):
        seed = (seed * 1664525 + 1013904223) % 2**32
        values[i] = seed / 2**31 - 1
    return values


def make_up(index: int, rate: int) -> Array:
    time = np.arange(30 * rate) / rate
    wander = signal.lfilter([8], [1, -(0.9 - 0.2 * index)], noise(index + 1, len(time)))
    waves = 9 * np.sin(2 * np.pi * 11 * time + index) + 6 * np.sin(2 * np.pi * 1.3 * time) ** 3
    return np.asarray((wander + waves + 0.1 * wander**2 - 4).astype(np.float32), dtype=np.float64)


def framing(rate: int) -> dict[str, object]:
    sizes = {"nperseg": 3 * rate, "noverlap": 2 * rate, "nfft": 5 * rate}
    return {"fs": rate, "window": "hamming", "detrend": False, **sizes}


def within(hz: Array, low: float, high: float) -> NDArray[np.bool_]:
    return (hz > low - 1e-9) & (hz < high - 1e-9)


def bins_of(x: Array) -> NDArray[np.intp]:
    return np.digitize(x, np.histogram_bin_edges(x, 16)[1:-1])


def named(prefix: str, features: Features) -> Features:
    return {f"{prefix}_{name}": value for name, value in features.items()}


def autoregression(x: Array) -> Features:
    rho = yule_walker(x, 3, method="mle", result_object=False)[0]
    return {f"autoregression_{i + 1}": -rho[i] for i in range(3)}


def ratios(powers: Features) -> Features:
    return {
        f"{over}_to_{'_'.join(under)}_ratio": powers[over] / sum(powers[u] for u in under)
        for over, *under in RATIOS
    }


def in_time(x: Array) -> Features:
    mobility, complexity = antropy.hjorth_params(x)
    shares = np.histogram(x, 16)[0] / len(x)
    return {
        "minimum": x.min(),
        "maximum": x.max(),
        "mean": x.mean(),
        "standard_deviation": x.std(),
        "variance": x.var(),
        "rms": np.sqrt(np.mean(x**2)),
        "skewness": stats.skew(x),
        "kurtosis": stats.kurtosis(x, fisher=False),
        "median": float(np.median(x)),
        "zero_crossings": antropy.num_zerocross(x),
        **{f"percentile_{p}": float(np.percentile(x, p)) for p in (5, 25, 50, 75, 90, 95)},
        "hjorth_activity": x.var(),
        "hjorth_mobility": mobility,
        "hjorth_complexity": complexity,
        **autoregression(x),
        "energy": np.sum(x**2),
        "mean_energy": np.mean(x**2),
        "teager_energy": np.sum(x[1:-1] ** 2 - x[2:] * x[:-2]) / len(x),
        "fourth_power": np.log10(np.sum(x**4)),
        "curve_length": np.sum(np.abs(np.diff(x))) / len(x),
        "second_difference": np.mean(np.abs(x[2:] - x[:-2])),
        "hurst_exponent": np.log(np.ptp(np.cumsum(x - x.mean())) / x.std()) / np.log(len(x)),
        "petrosian_dimension": antropy.petrosian_fd(x),
        "approximate_entropy": antropy.app_entropy(x),
        "permutation_entropy": antropy.perm_entropy(x, normalize=True),
        "shannon_entropy": stats.entropy(shares),
        "renyi_entropy": -np.log2(np.sum(shares**2)),
        "tsallis_entropy": 1 - np.sum(shares**2),
        "log_energy_entropy": np.sum(np.log(x**2)),
    }


def in_frequency(x: Array, rate: int, low: float) -> Features:
    hz, density = signal.welch(x, **framing(rate))
    frames = signal.spectrogram(x, **framing(rate))[2][within(hz, low, 30)]
    hz, density = hz[within(hz, low, 30)], density[within(hz, low, 30)]
    edge_50, edge_90 = hz[np.searchsorted(np.cumsum(density) / density.sum(), [0.5, 0.9])]
    magnitude = np.sqrt(density)
    mean, variance, skew, excess = stats.rv_discrete(
        values=(np.arange(len(hz)), magnitude / magnitude.sum())
    ).stats(moments="mvsk")
    falls = (magnitude[1:] - magnitude[0]) / np.arange(1, len(hz))
    return {
        "power": density.sum() * 0.2,
        "mean_density": density.mean(),
        "median_density": np.median(density),
        "spectral_entropy": stats.entropy(density, base=len(density)),
        "spectral_edge_50_hz": edge_50,
        "spectral_edge_90_hz": edge_90,
        "spectral_edge_gap_hz": edge_90 - edge_50,
        "mean_frequency_hz": np.average(hz, weights=density),
        "instantaneous_frequency_hz": np.mean(hz @ frames / frames.sum(axis=0)),
        "spectral_centroid_hz": hz[0] + 0.2 * mean,
        "spectral_width_hz": 0.2 * np.sqrt(variance),
        "spectral_asymmetry": skew,
        "spectral_kurtosis": excess + 3,
        "spectral_flatness": stats.gmean(magnitude) / magnitude.mean(),
        "spectral_slope": stats.linregress(hz, magnitude).slope / magnitude.mean(),
        "spectral_decrease": falls.sum() / magnitude[1:].sum(),
    }


def in_bands(x: Array, total: float) -> Features:
    hz, density = signal.welch(x, **framing(128))
    powers = {name: density[within(hz, *band)].sum() * 0.2 for name, band in BANDS.items()}
    features = ratios(powers)
    for name, band in BANDS.items():
        part = density[within(hz, *band)]
        features[f"{name}_power"] = powers[name]
        features[f"{name}_share"] = powers[name] / total
        features[f"{name}_entropy"] = stats.entropy(part, base=len(part))
    features["brain_rate_hz"] = sum(sum(BANDS[r]) / 2 * powers[r] for r in RHYTHMS) / total
    return features


def in_octaves(x: Array, total: float) -> Features:
    waves = pywt.swt(x, "db4", 4, trim_approx=True, norm=True)
    features: Features = {}
    powers: Features = {}
    for name, wave, band in zip(RHYTHMS, waves, pairwise([0.3, 4, 8, 16, 30]), strict=False):
        hz, density = signal.welch(wave, **framing(128))
        power = powers[name] = density[within(hz, *band)].sum() * 0.2
        sizes = {"power": power, "share": power / total, "energy": np.sum(wave**2)}
        features |= named(name, sizes | autoregression(wave))
    return named("wavelet", features | ratios(powers))


def of_pair(a: Array, b: Array, low: float) -> Features:
    options = framing(128) | {"nperseg": 256, "noverlap": 0, "nfft": 512}
    hz, coherence = signal.coherence(a, b, **options)
    cross = signal.csd(a, b, **options)[1]
    features = {
        "mutual_information": mutual_info_score(bins_of(a), bins_of(b)),
        "correlation": stats.pearsonr(a, b).statistic,
    }
    for band in pairwise([0.3, 2, 4, 6, 8, 10, 12, 14, 16, 30]):
        if band[0] >= low:
            name = f"{int(band[0])}_{band[1]}_hz"
            features[f"{name}_coherence"] = coherence[within(hz, *band)].mean()
            features[f"{name}_phase"] = np.angle(cross[within(hz, *band)].sum())
    return features


def absolute_deviation(x: Array) -> float:
    return float(np.mean(np.abs(x - x.mean())))


def of_beats() -> Features:
    count = np.arange(400)
    all_rr = 0.8 + 0.0005 * count + 0.04 * np.sin(1.1 * count) + 0.01 * noise(9, 400)
    times = np.cumsum(all_rr)
    near, own = within(times, 15, 315), within(times, 150, 180)
    rr, heights = all_rr[own], 900 + 50 * np.sin(count[own])
    trend = np.polyval(np.polyfit(times[near], all_rr[near], 1), times[own])
    return {
        "r_amplitude_mean_uv": heights.mean(),
        "r_amplitude_sd_uv": heights.std(),
        "heart_rate_bpm": np.mean(60 / rr),
        "heart_rate_change_bpm": np.mean(np.abs(np.diff(60 / rr))),
        "heart_rate_detrended_change_bpm": np.mean(np.abs(np.diff(60 / rr - 60 / trend))),
        "rr_mean_s": rr.mean(),
        "rr_median_s": float(np.median(rr)),
        "rr_detrended_mean_s": np.mean(rr - trend),
        "rr_sd_s": rr.std(),
        "rr_range_s": np.ptp(rr),
        "rr_iqr_s": stats.iqr(rr),
        "rr_mad_s": absolute_deviation(rr),
        "rr_change_rms_s": np.sqrt(np.mean(np.diff(rr) ** 2)),
        "rr_change_mean_s": np.mean(np.abs(np.diff(rr))),
        "rr_change_sd_s": np.diff(rr).std(),
        "rr_change_mad_s": absolute_deviation(np.diff(rr)),
        "rr_detrended_change_mad_s": absolute_deviation(np.diff(rr - trend)),
        "rr_spectral_entropy": antropy.spectral_entropy(rr, 1, "fft", normalize=True),
    }


def main() -> None:
    rates = {"eeg": 128, "eog": 128, "emg": 256, "ecg": 128}
    lows = {"eeg": 0.3, "eog": 0.3, "emg": 10, "ecg": 0.3}
    signals = {name: make_up(i, rate) for i, (name, rate) in enumerate(rates.items())}
    features = named("ecg", of_beats())
    for name, x in signals.items():
        features |= named(name, in_time(x) | in_frequency(x, rates[name], lows[name]))
    for name in ("eeg", "eog"):
        features |= named(name, in_bands(signals[name], features[f"{name}_power"]))
    features |= named("eeg", in_octaves(signals["eeg"], features["eeg_power"]))
    features["eog_left_right_correlation"] = stats.pearsonr(signals["eog"], make_up(4, 128))[0]
    for a, b in combinations(signals, 2):
        first, second = (signals[name][:: rates[name] // 128] for name in (a, b))
        features |= named(f"{a}_{b}", of_pair(first, second, max(lows[a], lows[b])))
    for name, value in sorted(features.items()):
        print(f"{name}\t{value:.8g}")


if __name__ == "__main__":
    main()
