"""Problems to solve: made by a family, or read from a file."""

from pipeline.instances.instance import Instance

__all__ = ["Instance"]
