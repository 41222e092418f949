"""Inner loops. Each is compiled by Numba for 64-bit words, and most also run on Python integers."""
