"""Build the C kernels. If that fails the package still installs, and runs on their NumPy twins."""

from glob import glob

from setuptools import Extension, setup

FLAGS = [
    "-O3",
    "-g0",
    "-fopenmp-simd",  # honour the loops' `omp simd` hints; no OpenMP runtime is involved
    # Samples are always finite, and these let square roots, minima and choices vectorise. Sums keep their order.
    "-ffinite-math-only",
    "-fno-math-errno",
    "-fno-signed-zeros",
    "-fno-trapping-math",
    "-fno-wrapv",  # Python's own build flags turn it on, and it hides the loops' strides
]

if __name__ == "__main__":
    # A plain shared library that ctypes loads: it needs no Python headers, and one wheel serves every Python.
    loops = Extension(
        "iqa_cli.kernels._loops",
        sources=sorted(glob("iqa_cli/kernels/c/*.c")),
        depends=glob("iqa_cli/kernels/c/*.h"),
        extra_compile_args=FLAGS,
        libraries=["m"],
        optional=True,
        py_limited_api=True,
    )
    setup(ext_modules=[loops], options={"bdist_wheel": {"py_limited_api": "cp311"}})
