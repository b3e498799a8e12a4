"""What the benchmarks share: cases, the compiler as a process, devices and circuits."""
