"""Times mssenet or scnet in PyTorch on two threads, for bench-networks.

Usage: torch_networks.py NAME BATCH_SIZE

Prints the number of parameters, the seconds to predict a batch and the seconds of a training
step. PyTorch gets the quickest of its memory layouts and, to predict, of two batch sizes.
"""

import sys
import time
from collections.abc import Callable
from functools import reduce

import torch
from torch import Tensor, nn

Block = Callable[[Tensor], Tensor]
Scales = list[tuple[int, int, int]]


def chain(*blocks: Block) -> Block:
    return lambda x: reduce(lambda y, block: block(y), blocks, x)


def side_by_side(*blocks: Block) -> Block:
    return lambda x: torch.cat([block(x) for block in blocks], 1)


class Network:
    """The same layers as in core/model/networks/somno-multiscale.c."""

    def __init__(self, name: str) -> None:
        self.modules = nn.ModuleList()
        self.is_flat = name == "scnet"
        self.forward = self.scnet() if self.is_flat else self.mssenet()

    def add(self, *modules: nn.Module) -> Block:
        self.modules.extend(modules)
        return chain(*modules)

    def conv(self, inputs: int, filters: int, size: int, stride: int = 1) -> Block:
        kind = nn.Conv1d if self.is_flat else nn.Conv2d
        padding = "same" if stride == 1 else (size - 1) // 2
        return self.add(kind(inputs, filters, size, stride, padding), nn.ReLU(inplace=True))

    def pooling(self, channels: int) -> Block:
        norm = (nn.BatchNorm1d if self.is_flat else nn.BatchNorm2d)(channels)
        maximum = (nn.MaxPool1d if self.is_flat else nn.MaxPool2d)(3, 2, 1)
        average = (nn.AvgPool1d if self.is_flat else nn.AvgPool2d)(3, 2, 1, count_include_pad=False)
        return chain(self.add(norm), side_by_side(maximum, average))

    def scales(self, inputs: int, rows: Scales) -> Block:
        branches = [
            chain(self.conv(inputs, reduced, 1), self.conv(reduced, filters, size))
            if reduced
            else self.conv(inputs, filters, size)
            for size, reduced, filters in rows
        ]
        channels = sum(filters for _, _, filters in rows)
        return chain(side_by_side(*branches), self.pooling(channels), self.add(nn.Dropout(0.1)))

    def scnet(self) -> Block:
        rows = [(1, 0, 64), (3, 32, 80), (16, 32, 64), (64, 32, 64)]
        return chain(
            self.conv(1, 128, 128, 2),
            self.pooling(128),
            self.scales(256, rows),
            self.scales(544, rows),
            lambda x: x.mean(2),
            self.add(nn.Dropout(0.5), nn.Linear(544, 5)),
        )

    def mssenet(self) -> Block:
        gate = self.add(nn.Linear(512, 32), nn.ReLU(), nn.Linear(32, 512), nn.Sigmoid())
        return chain(
            self.conv(1, 256, 3, 2),
            self.pooling(256),
            self.scales(512, [(1, 0, 128), (3, 48, 64), (7, 48, 64)]),
            lambda x: x + x * gate(x.mean((2, 3)))[:, :, None, None],
            lambda x: x.mean((2, 3)),
            self.add(nn.Dropout(0.5), nn.Linear(512, 5)),
        )


def quickest_s(work: Callable[[], object], n_runs: int) -> float:
    times = []
    for _ in range(n_runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def measure(network: Network, x: Tensor) -> tuple[float, float]:
    labels = torch.arange(len(x)) % 5
    adam = torch.optim.Adam(network.modules.parameters(), weight_decay=2e-3)

    def train() -> None:
        adam.zero_grad()
        torch.autograd.backward(nn.functional.cross_entropy(network.forward(x), labels))
        adam.step()

    network.modules.eval()
    with torch.inference_mode():
        together_s = quickest_s(lambda: network.forward(x), 2)
        singly_s = quickest_s(lambda: network.forward(x[:1]), 8) * len(x)
    network.modules.train()
    return min(together_s, singly_s), quickest_s(train, 2)


def main() -> None:
    name, batch_size = sys.argv[1], int(sys.argv[2])
    torch.set_num_threads(2)
    network = Network(name)
    if network.is_flat:
        results = [measure(network, torch.randn(batch_size, 1, 9000))]
    else:
        x = torch.randn(batch_size, 1, 64, 64)
        results = [measure(network, x)]
        for weights in network.modules.parameters():
            if weights.dim() == 4:
                weights.data = weights.data.to(memory_format=torch.channels_last)
        results.append(measure(network, x.to(memory_format=torch.channels_last)))

    n_parameters = sum(weights.numel() for weights in network.modules.parameters())
    print(n_parameters, *map(min, zip(*results)))


if __name__ == "__main__":
    main()
