"""Kernels in C, built at install where there is a compiler. Whatever calls one can also do without it."""

from jointfem.compiled.loading import kernels
