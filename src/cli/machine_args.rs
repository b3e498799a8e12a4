//! The flags that say how much of this computer to use.

use super::error::{Result, SystemError};

/// A larger number is a slip, and starting so many threads would stall the machine.
pub(super) const MOST_THREADS: i64 = 1024;

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub(super) struct MachineArgs {
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    pub(super) threads: Option<u16>,
    /// The most memory for a simulation, such as 512M or 4G [default: by machine]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(super) max_memory: Option<u64>,
}

/// A number of bytes, with or without a binary unit.
fn size(text: &str) -> std::result::Result<u64, &'static str> {
    let lower = text.trim().to_ascii_lowercase();
    let mut amount = lower.strip_suffix("ib").or(lower.strip_suffix('b')).unwrap_or(&lower);
    let mut unit = 1u64;
    if let Some(place) = ['k', 'm', 'g', 't'].iter().position(|&letter| amount.ends_with(letter)) {
        amount = &amount[..amount.len() - 1];
        unit = 1024u64.pow(place as u32 + 1);
    }
    match amount.trim().parse::<f64>().map(|amount| amount * unit as f64) {
        Ok(bytes) if bytes.is_finite() && bytes >= 1.0 => Ok(bytes as u64),
        _ => Err("expected a size such as 512M or 4G"),
    }
}

/// Runs `work` on so many threads, or on all cores. Where the system refuses more, the work stays on this one.
pub fn on_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> cbqoa::Result<T> + Send,
) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build();
    let pool = pool.or_else(|_| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    Ok(pool.map_err(SystemError::Thread)?.install(work)?)
}

impl MachineArgs {
    pub(super) fn run<T: Send>(&self, work: impl FnOnce() -> cbqoa::Result<T> + Send) -> Result<T> {
        on_threads(self.threads, work)
    }
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_take_the_usual_units() {
        let sizes = ["1000", "2k", "512M", "1.5 GiB", "4gb"].map(|text| size(text).unwrap());
        assert_eq!(sizes, [1000, 2048, 512 << 20, 3 << 29, 4 << 30]);
        assert!(["", "G", "-1G", "0", "inf", "4 apples"].iter().all(|text| size(text).is_err()));
    }
}
