"""The pieces w_σ(A) of an attractor, and where they lie. Addresses and deep zooms both search this tree."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..arrays import Floats, Indices
from .domains import Domain, Mask, box_of
from .local import carried
from .maps import AffineMaps, Maps, products

PROBES = 24


@dataclass(frozen=True, eq=False)
class Tree:
    """What is known of the part of the attractor on which each map acts."""

    maps: Maps
    domains: tuple[Domain, ...] | None
    boxes: Floats
    """(n, d, 2), around those parts."""
    parts: tuple[Floats, ...]
    """Points (d, m) of each; without domains, one set for all."""
    follows: Mask
    """(n + 1, n): whether map i can act on what map j made. The last row says whether j makes anything."""

    @classmethod
    def of(cls, maps: Maps, domains: tuple[Domain, ...] | None, sample: Floats, labels: Indices, margin: float) -> Self:
        """From points (d, m) of the attractor that come within `margin` of its size to all of it."""
        pad = margin * np.ptp(sample, axis=1)[:, None] * [-1, 1]
        if domains is None:
            boxes = np.broadcast_to(box_of(sample) + pad, (maps.count, maps.ndim, 2))
            return cls(maps, None, boxes, (sample,), np.broadcast_to(True, (maps.count + 1, maps.count)))
        inside = [domain.contains(sample) for domain in domains]
        follows = np.array([np.bincount(labels[mask], minlength=maps.count) > 0 for mask in inside])
        acts = follows.any(axis=1)
        parts = tuple(sample.compress(mask, axis=1) if mask.any() else sample for mask in inside)
        limits = np.array([domain.box for domain in domains])
        boxes = (np.array([box_of(part) for part in parts]) + pad).clip(limits[..., :1], limits[..., 1:])
        return cls(maps, domains, boxes, parts, np.vstack([follows & acts, acts]))

    @cached_property
    def probes(self) -> Floats:
        """A few points of each part, shape (n, d, PROBES)."""
        return np.broadcast_to([_spread_out(part) for part in self.parts], (self.maps.count, self.maps.ndim, PROBES))

    def root(self) -> "Pieces":
        ndim = self.maps.ndim
        return Pieces(self, np.empty((1, 0), np.intp), np.eye(ndim, ndim + 1)[None])


@dataclass(frozen=True, eq=False)
class Pieces:
    tree: Tree
    words: Indices
    """(m, depth), outermost map first."""
    composed: Floats
    """(m, d, d + 1): each word as one affine map, if the maps are affine."""

    def __len__(self) -> int:
        return len(self.words)

    def __getitem__(self, which: Indices | Mask) -> Self:
        return replace(self, words=self.words[which], composed=self.composed[which])

    def split(self) -> tuple[Self, Indices]:
        """The pieces of the next level, and the piece that each is part of."""
        maps = self.tree.maps
        last = self.words[:, -1] if self.words.shape[1] else np.full(len(self), -1)
        parent, digit = np.nonzero(self.tree.follows[last])
        if isinstance(maps, AffineMaps):
            composed = products(self.composed[..., :-1], maps.homogeneous)[parent * maps.count + digit]
            composed[..., -1] += self.composed[parent, :, -1]
        else:
            composed = self.composed[parent]
        return replace(self, words=np.column_stack([self.words[parent], digit]), composed=composed), parent

    def frames(self) -> tuple[Floats, Floats]:
        """A parallelepiped around each piece: its centre (m, d) and, as columns, its half edges (m, d, d)."""
        if isinstance(self.tree.maps, AffineMaps):
            low, high = np.moveaxis(self.tree.boxes[self.words[:, -1]], 2, 0)
            linear = self.composed[..., :-1]
            centres = np.einsum("mij,mj->mi", linear, (low + high) / 2) + self.composed[..., -1]
            return centres, linear * ((high - low) / 2)[:, None]
        points, alive = self.samples(PROBES)
        low, high = np.where(alive[:, None], points, 1e150).min(axis=2), np.where(alive[:, None], points, -1e150).max(2)
        # Curved pieces reach past their samples. One with no sample is put far out of the way.
        half = np.maximum(high - low, 0) * 0.6
        half += 0.1 * half.max(axis=1, keepdims=True)
        return np.where(low <= high, (low + high) / 2, 1e150), half[:, None] * np.eye(half.shape[1])

    def samples(self, count: int) -> tuple[Floats, Mask]:
        """Points (m, d, count) of each piece, and which of them (m, count) the domains allow."""
        tree = self.tree
        probes = tree.probes[self.words[:, -1], :, :count]
        if isinstance(tree.maps, AffineMaps) and tree.domains is None:
            return self.composed[..., :-1] @ probes + self.composed[..., -1:], np.ones((len(self), count), np.bool_)
        columns = probes.swapaxes(0, 1).reshape(tree.maps.ndim, -1)
        points, alive = carried(tree.maps, tree.domains, self.words.repeat(count, axis=0), columns)
        return points.reshape(tree.maps.ndim, -1, count).swapaxes(0, 1), alive.reshape(-1, count)


def _spread_out(points: Floats) -> Floats:
    """PROBES of the points, each as far as can be from those before it."""
    points = points[:, :: max(points.shape[1] // 2048, 1)]
    distance, chosen = ((points - points.mean(axis=1, keepdims=True)) ** 2).sum(axis=0), []
    for step in range(PROBES):
        chosen.append(distance.argmax())
        to_new = ((points - points[:, chosen[-1], None]) ** 2).sum(axis=0)
        distance = np.minimum(distance, to_new) if step else to_new
    return points[:, chosen]
