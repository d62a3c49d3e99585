//! Benchmarks of plyfold.
