"""The default estimator for one run that keeps moving, in NumPy, as docs/method.md gives it."""

import numpy as np
from scipy import stats


def block_length(n):
    length = 1
    while n // length >= 1024:
        length *= 2
    return length


def advance(cut, limit, distances, threshold):
    if cut >= limit:
        return cut
    balance = np.cumsum(np.minimum(distances[cut:limit], 1.5 * threshold) - threshold)
    return cut + 1 + int(balance.argmax()) if balance.max() > 0 else cut


def warmup(x):
    length = block_length(x.size)
    k = x.size // length
    half = k // 2
    blocks = x[: k * length].reshape(k, length)
    blocks = blocks - blocks[half:].mean()
    means = blocks.mean(axis=1)
    views = [(blocks**2).mean(axis=1), means**2]
    for parts in (1024, 512, 256, 128, 64):
        if shift := int(k / parts + 0.5):
            means = (means[:-shift] + means[shift:]) / 2
            views.append(means**2)
    end = glaring = 0
    certain = False
    for i, view in enumerate(views):
        end = advance(end, half, view, 3.5 * view[half:].mean())
        glaring = advance(glaring, end, view, 31.5 * view[half:].mean())
        certain = certain or (view[:end] > 12 * view[half:].mean()).any()
        if i == 1:
            brief = min(end, k // 256)
    end = end if certain else brief
    return length * min(half, end + min(int(2.5 * (end - glaring)), end, half // 3))


def smooth(cells):
    merged = 1
    while cells.size > 192:
        cells = np.pad(np.pad(cells, (0, cells.size % 2)), 1, mode="edge")
        cells = np.convolve(cells, [0.25, 0.75, 0.75, 0.25], "valid")[::2]
        merged *= 2
    return cells, merged


TOPS = 2.0 ** (np.arange(-20, 1) / 2)


def curves(blocks):
    """Each curve's mean in each band, with its prior."""
    x = np.sin(np.pi / 2 * np.outer(TOPS, 1 - (1 - 0.5**0.5) * np.arange(1, 8, 2) / 8)) ** 2
    for rise, prior in {0: 1, -0.15: 0.25, -0.3: 0.25, -0.5: 0.25, 0.2: 0.08, 0.45: 0.08}.items():
        yield (1 + rise * x).mean(axis=1), prior
    for corner in 2.0 ** (np.arange(1, -22, -1) / 2):
        u, cycles = x / corner**2, corner * 2 / np.pi * blocks
        floors = {0.05: 0.006, 0.15: 0.006, 0.3: 0.006, 0.55: 0.002, 0.8: 0.001, 1.6: 0.01, 5: 0.01}
        for height, prior, lowest in [
            (1 / (1 + u), 0.01, 5),
            (0.6 / (1 + u) + 0.33 / (1 + u / 25) + 0.07, 0.01, 7),
            *((w + (1 - w) / (1 + u), p, 64 if w > 1 else 12) for w, p in floors.items()),
            (1 / ((1 - u) ** 2 + u / 2.4**2), 0.3, 12),
        ]:
            if cycles >= 2:
                yield height.mean(axis=1), prior / (1 + (lowest / cycles) ** 4)


def bands(sums, samples, length):
    """The powers in each band, and their number, from the cosines written out."""
    k = sums.size
    m = 2 ** int(np.ceil(np.log2(k)))
    j = np.arange(1, m)
    basis = np.cos(np.pi * np.outer(j, np.arange(k) + 0.5) / m)
    lengths = np.diff([*range(0, samples, length), samples])
    power = (basis @ sums) ** 2 * 2 / m * (k - 1) / (samples - lengths @ lengths / samples)
    white = np.where(j < 8, basis.var(axis=1) * 2 * k / m, k / m)
    band = np.searchsorted(TOPS, j / m)
    return np.bincount(band, power, TOPS.size), np.bincount(band, white, TOPS.size)


def long_run_variance(power, count, blocks):
    def cost(powers):
        return 1.25 + 0.25 * np.log(np.maximum(powers, 1))

    models = []
    shapes = list(curves(blocks))
    for end in range(TOPS.size, 0, -2):
        n = count[:end].sum()
        if end < TOPS.size and n < 5:
            break
        own, powers = power[end:][count[end:] > 0], count[end:][count[end:] > 0]
        beyond = -np.sum(powers / 2 * np.log(own / powers) + cost(powers))
        for height, prior in shapes:
            level = np.log(np.sum(power[:end] / height[:end]) / n)
            fit = -(n * level + count[:end] @ np.log(height[:end])) / 2 - cost(n)
            models.append((fit + beyond + np.log(prior / (1 + (8 / n) ** 4)), level, 2 / n))
    weight, level, noise = np.transpose(models)
    weight = np.exp(weight - weight.max())
    mean = np.average(level, weights=weight)
    return np.exp(mean), 2 / np.average(noise + 1.5 * (level - mean) ** 2, weights=weight)


def interval(x, cut, confidence):
    length = block_length(x.size)
    y = x[cut:] - x[cut:].mean()
    sums = np.add.reduceat(y, np.arange(0, y.size, length))
    power, count = bands(sums, y.size, length)
    least = y.var(ddof=1) / y.size
    variance, dof = long_run_variance(np.maximum(power, least * count), count, y.size / length)
    error = np.sqrt(max(variance, least) / y.size)

    cells, merged = smooth(sums)
    m = cells.size
    squares = cells @ cells / (merged * length)
    tail = np.clip((1 - np.abs(cells).sum() ** 2 / (y.size * squares)) / (1 - 2 / np.pi), 0, 1.5)
    lean = cells @ np.abs(cells) / (cells @ cells)
    lean -= np.sign(lean) * min(abs(lean), np.sqrt(np.sum(cells**4)) / (cells @ cells))
    skew = tail * lean / np.sqrt(max(1, squares / y.size / error**2))
    episode = np.convolve(cells**2, np.ones(max(1, m // 16))).max() / (merged * length)
    share = episode / (squares + y.var(ddof=1))

    z = stats.norm.isf((1 - confidence) / 2)
    reach = error * stats.t.isf((1 - confidence) / 2, dof)
    longer = reach * (1 + z * min(10.5 * abs(skew) * (1 - share), 0.75))
    shorter = reach * (1 - min(3.15 * z * abs(skew), 0.08))
    return x[cut:].mean() + np.array([-shorter, longer] if skew > 0 else [-longer, shorter])
