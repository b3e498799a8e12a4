"""What the comparisons with Qiskit share: cases, the compiler as a process, devices and circuits."""
