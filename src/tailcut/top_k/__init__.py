"""Estimates of the shape from the k largest values, and the choice of k by change points."""

from tailcut.top_k.choice import TopKChoice, hill, moment, pickands, select_k
from tailcut.top_k.segmentation import Segmentation, rsp
from tailcut.top_k.stability import longest_segment

__all__ = ["Segmentation", "TopKChoice", "hill", "longest_segment", "moment", "pickands", "rsp", "select_k"]
