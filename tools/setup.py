"""The dependencies of pyproject.toml's package."""

from importlib.util import find_spec

from setuptools import setup

# Debian's h5py goes by another name, so pip would fetch a second one, or fail without a network.
# An isolated build, which is pip's default, sees no h5py and so always asks for it.
setup(install_requires=["matplotlib", "numpy", "pillow", "xarray",
                        *([] if find_spec("h5py") else ["h5py"])])
