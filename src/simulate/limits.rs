//! How much memory a simulation may take.

use std::cell::Cell;
use std::fs::read_to_string;
use std::path::Path;

use super::error::SimulationError;
use crate::base::Result;

/// The default without `/proc`, as on macOS and Windows. It is half the memory of a small laptop, and holds an exact
/// walk on a bisection of 30 vertices.
const FALLBACK_MEMORY: u64 = 4 << 30;

/// What a simulation may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    /// In bytes.
    pub(crate) memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self::of_system(&|path| read_to_string(path).ok())
    }
}

impl Limits {
    /// The user's limit in bytes, or else the machine's.
    pub(crate) fn new(memory: Option<u64>) -> Self {
        memory.map_or_else(Self::default, |memory| Self { memory })
    }

    /// Three quarters of the least that the machine, the cgroup and `ulimit` allow, by the files that `read` reads.
    fn of_system(read: &dyn Fn(&Path) -> Option<String>) -> Self {
        Self { memory: allowance(read).map_or(FALLBACK_MEMORY, |all| all / 4 * 3) }
    }

    pub(super) fn fit(&self, needed: f64) -> bool {
        needed <= self.memory as f64
    }

    /// As much of `wanted` as the limit allows and the system would give now, for tables that grow as they go.
    pub(super) fn grant(&self, wanted: f64) -> f64 {
        let mut amount = wanted.min(self.memory as f64);
        while !is_obtainable(amount) {
            amount /= 2.0;
        }
        amount
    }

    pub(super) fn grants(&self, needed: f64) -> bool {
        self.fit(needed) && is_obtainable(needed)
    }

    /// Refuses a `task` that needs more than the limit, or more than the system gives.
    pub(super) fn check(&self, task: &'static str, needed: f64) -> Result<()> {
        if !self.fit(needed) {
            return Err(SimulationError::OverLimit { task, needed, limit: self.memory }.into());
        }
        if !is_obtainable(needed) {
            return Err(SimulationError::MemoryRefused { task, needed }.into());
        }
        Ok(())
    }
}

thread_local! {
    static PROBING: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is only asking if there is memory, and can do with a refusal.
///
/// It is for a global allocator that ends the process when the system refuses memory.
pub fn is_probing_memory() -> bool {
    PROBING.get()
}

/// Reserves address space and gives it back, without touching a page. Small amounts are taken on trust.
fn is_obtainable(amount: f64) -> bool {
    let mut probe = Vec::<u8>::new();
    PROBING.set(true);
    let granted = amount < 1e6 || probe.try_reserve_exact(amount as usize).is_ok();
    PROBING.set(false);
    std::hint::black_box(probe);
    granted
}

/// The least of the limits in the system's files, which `read` reads.
fn allowance(read: &dyn Fn(&Path) -> Option<String>) -> Option<u64> {
    let field = |file: &str, name: &str| -> Option<u64> {
        let text = read(Path::new(file))?;
        text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
    };
    let machine = field("/proc/meminfo", "MemTotal:").map(|kib| kib << 10);
    let mapped = field("/proc/self/status", "VmSize:").map_or(0, |kib| kib << 10);
    let address_space = field("/proc/self/limits", "Max address space").map(|all| all.saturating_sub(mapped));
    [machine, address_space, field("/proc/self/limits", "Max data size"), cgroup(read)]
        .into_iter()
        .flatten()
        .min()
}

/// The least limit on this process's cgroup or on one above it, in version 1 or 2.
fn cgroup(read: &dyn Fn(&Path) -> Option<String>) -> Option<u64> {
    let of_line = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit = |group: &Path| read(&Path::new(root).join(group).join(file))?.trim().parse::<u64>().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    read(Path::new("/proc/self/cgroup"))?.lines().filter_map(of_line).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allowed(files: &[(&str, &str)]) -> Option<u64> {
        let machine = [("/proc/meminfo", "MemTotal:  8000 kB\nMemFree: 1 kB\n")];
        let find = |path: &Path| machine.iter().chain(files).find(|file| Path::new(file.0) == path);
        allowance(&|path| find(path).map(|file| file.1.to_string()))
    }

    #[test]
    fn what_the_system_refuses_is_an_error_under_any_limit() {
        let limits = Limits { memory: u64::MAX };
        assert!(limits.check("this", 1e18).unwrap_err().to_string().contains("which the system refuses"));
        assert!(limits.grant(1e18) < 1e18 && limits.grant(1e7) == 1e7);
    }

    #[test]
    fn the_default_is_three_quarters_of_the_machine_or_4_gib_without_proc() {
        let only_meminfo = |path: &Path| path.ends_with("meminfo").then(|| "MemTotal: 8000 kB".to_string());
        assert_eq!(Limits::of_system(&only_meminfo).memory, 6_144_000);
        assert_eq!(Limits::of_system(&|_| None).memory, 4 << 30);
    }

    #[test]
    fn the_tightest_limit_wins() {
        assert_eq!(
            allowed(&[("/proc/self/limits", "Max address space  unlimited  unlimited  bytes\n")]),
            Some(8_192_000)
        );
        let ulimit = ("/proc/self/limits", "Max address space  5000000  unlimited  bytes\n");
        assert_eq!(allowed(&[ulimit, ("/proc/self/status", "VmSize:\t 1000 kB\n")]), Some(3_976_000));
        let version_2 = [
            ("/proc/self/cgroup", "0::/a/b\n"),
            ("/sys/fs/cgroup/a/b/memory.max", "max\n"),
            ("/sys/fs/cgroup/a/memory.max", "70000\n"),
        ];
        assert_eq!(allowed(&version_2), Some(70_000));
        // A container sees its own group at the root, under the host's name.
        let version_1 = [
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/docker/1f\n0::/\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "60000\n"),
        ];
        assert_eq!(allowed(&version_1), Some(60_000));
    }
}
