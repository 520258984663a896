"""The checks behind the course's exercises."""

from .checking import Verdict, check

__all__ = ["Verdict", "check"]
