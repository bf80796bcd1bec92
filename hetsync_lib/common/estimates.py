"""Rates from a finite run, with their standard errors."""

from typing import NamedTuple

import numpy as np

from .checks import FloatArray

#: The run is cut into this many stretches, whose scatter gives the standard error.
STRETCHES = 20


class Estimate(NamedTuple):
    """A value from a finite stretch of an orbit, and its standard error.

    That is the error of sampling alone. Where the method is itself approximate, printing the estimate says so.
    """

    value: FloatArray
    stderr: FloatArray

    @classmethod
    def of_stretches(cls, growth: FloatArray, times: FloatArray) -> "Estimate":
        """Estimate a rate from the growth in each stretch, along the last axis."""
        value = growth.sum(axis=-1) / times.sum()
        with np.errstate(invalid="ignore", divide="ignore"):
            scatter = (times * (growth / times - value[..., None]) ** 2).sum(axis=-1)
            stderr = np.sqrt(scatter / times.sum() / np.float64(len(times) - 1))
        stderr = np.where(np.isnan(stderr), np.inf, stderr)
        return cls(value, np.where(np.isneginf(value), 0.0, stderr))

    @classmethod
    def exact(cls, value: FloatArray) -> "Estimate":
        """Return a value that has no error of sampling."""
        return cls(value, np.zeros(np.shape(value)))

    def reshaped(self, shape: tuple[int, ...], *remarks: str) -> "Estimate":
        """Return the estimate in that shape, with further remarks that it prints."""
        qualified = QualifiedEstimate(*(np.reshape(part, shape)[()] for part in self))
        qualified.remarks = (*getattr(self, "remarks", ()), *remarks)
        return qualified


class QualifiedEstimate(Estimate):
    """An estimate that prints what its standard error leaves out, or how it was integrated."""

    remarks: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return "\n# ".join([repr(Estimate(*self)), *self.remarks])


def stretch_steps(steps: int) -> list[int]:
    """Cut ``steps`` into up to ``STRETCHES`` nearly equal parts."""
    return np.diff(np.linspace(0, steps, min(STRETCHES, steps) + 1).round().astype(int)).tolist()


def least_exponent(time: float) -> float:
    """Return the least exponent that a run can tell from zero: a length can swing severalfold without growing."""
    return 1 / time
