//! From tuned windows to circuits: each window on its own region of a chip, or alone on any other target.

use std::sync::OnceLock;

use rayon::prelude::*;
use serde_json::Value;

use super::options::SolveOptions;
use super::regions::{GoodParts, RegionSizes};
use super::request::{RoundCircuit, RoundWindow};
use super::window::OpenWindow;
use crate::ansatz::{Algorithm, Angles, Ansatz, Parameters, Program};
use crate::base::{Effort, Monitor, Result};
use crate::circuit::{AnyCircuit, Circuit, PhysicalQubit};
use crate::device::route::CouplingGraph;
use crate::device::{Device, Target};
use crate::emit::{self, Dialect, QasmVersion};
use crate::problem::{Domain, Problem};
use crate::synthesis::{self, SynthesisSettings, WindowTemplate};

/// Off a chip, a window takes at most this many qubits, so that any simulator runs it.
const MOST_WINDOW_QUBITS: usize = 20;
/// Off a chip, more ancillas than this save few gates, and each doubles the time of a simulator.
const OFF_CHIP_ANCILLAS: usize = 2;
/// A smaller window would be no search.
const FEWEST_BITS: usize = 6;
/// With fewer moves the phase needs no tree, and the general synthesis is as quick as a template.
const FEWEST_TEMPLATE_MOVES: usize = 3;

/// Where one window of each circuit lies.
pub(super) struct Berth {
    /// The most bits of its window.
    pub(super) room: usize,
    /// Ascending. Off a chip there are none.
    pub(super) qubits: Vec<PhysicalQubit>,
    graph: CouplingGraph,
    /// For a target that consists of these qubits alone.
    settings: SynthesisSettings,
    /// By the number of moves.
    templates: Vec<OnceLock<Option<WindowTemplate>>>,
}

/// A window with its parameters, in its berth.
pub(super) struct TunedWindow {
    pub(super) berth: usize,
    pub(super) window: OpenWindow,
    pub(super) parameters: Parameters,
}

pub(super) struct Packer {
    /// With the noise at the user's scale.
    pub(super) target: Target,
    pub(super) berths: Vec<Berth>,
}

/// The qubits of a window.
struct WindowSize {
    bits: usize,
    ancillas: usize,
}

/// The size of a window whose circuit runs without a fault about every other time on a Heron chip.
fn usual_window(problem: &Problem) -> WindowSize {
    match problem.domain() {
        Domain::Free => WindowSize { bits: 10, ancillas: 1 },
        // Each swap is one wire until it is measured, and its other qubit serves as an ancilla.
        Domain::Counts(_) => WindowSize { bits: 12, ancillas: 0 },
        Domain::Packing { .. } | Domain::Custom { .. } | Domain::Tours { .. } => {
            WindowSize { bits: 8, ancillas: 1 }
        }
    }
}

/// The target that consists of some ascending qubits of a device, numbered from 0.
fn part_of(device: &Device, qubits: &[usize]) -> Result<Target> {
    let mut file: Value = serde_json::from_str(&device.to_json()).expect("a device writes JSON");
    let place = |qubit: &Value| qubits.binary_search(&(qubit.as_u64()? as usize)).ok();
    let mut couplings = Vec::new();
    for mut coupling in file["couplings"].as_array().cloned().unwrap_or_default() {
        if let (Some(a), Some(b)) = (place(&coupling["qubits"][0]), place(&coupling["qubits"][1])) {
            coupling["qubits"] = vec![a, b].into();
            couplings.push(coupling);
        }
    }
    file["couplings"] = couplings.into();
    file["qubits"] = qubits.iter().map(|&qubit| file["qubits"][qubit].clone()).collect();
    Target::from_json(file.to_string().as_bytes())
}

impl Packer {
    pub(super) fn new(problem: &Problem, options: &SolveOptions, monitor: &Monitor) -> Result<Self> {
        let given = &options.compile;
        let target = given.target.clone().with_noise_scale(given.noise_scale);
        let usual = usual_window(problem);
        let bits = given.qubits.unwrap_or(usual.bits).min(problem.variable_bits());
        let berth = |room: usize, target: Target, ancillas: Option<usize>| Berth {
            room,
            qubits: Vec::new(),
            graph: CouplingGraph::new(0, []),
            settings: SynthesisSettings {
                target,
                ancillas,
                optimize: given.optimize,
                fractional: given.fractional,
                fixed_order: true,
                monitor: monitor.muted(),
                ..SynthesisSettings::default()
            },
            templates: (0..=room).map(|_| OnceLock::new()).collect(),
        };
        let Some(device) = target.device() else {
            let room = bits.min(target.max_qubits().unwrap_or(bits));
            let ancillas = given.ancillas.unwrap_or(OFF_CHIP_ANCILLAS).min(MOST_WINDOW_QUBITS - room);
            return Ok(Self { berths: vec![berth(room, target.clone(), Some(ancillas))], target });
        };

        let spare = given.ancillas.unwrap_or(usual.ancillas).min(MOST_WINDOW_QUBITS - bits);
        // A tour's window comes in steps, and the next smaller one holds only three positions.
        let fewest = if problem.as_tsp().is_some() { bits } else { bits.min(FEWEST_BITS) };
        let mut sizes = RegionSizes { least: fewest + spare, most: bits + spare, buffer: options.buffer };
        let mut parts = GoodParts::new(device, true);
        let mut regions = parts.cut(sizes);
        if regions.is_empty() {
            // The chip is small or poor, so one window takes whatever works.
            sizes.least = sizes.least.min(device.usable().len());
            parts = GoodParts::new(device, false);
            regions = parts.cut(sizes);
        }
        let mut berths = Vec::new();
        for region in regions {
            let room = region.len().saturating_sub(spare).max(fewest.min(region.len()));
            berths.push(Berth {
                qubits: region.iter().copied().map(PhysicalQubit::new).collect(),
                graph: CouplingGraph::new(region.len(), parts.edges_among(&region)),
                ..berth(room, part_of(device, &region)?, given.ancillas)
            });
        }
        Ok(Self { target, berths })
    }

    /// The bits of one full circuit.
    pub(super) fn room(&self) -> usize {
        self.berths.iter().map(|berth| berth.room).sum()
    }

    /// One circuit with these windows, of which there is at least one.
    pub(super) fn pack(&self, windows: &[TunedWindow], shots: u64) -> Result<RoundCircuit> {
        let build = |tuned: &TunedWindow| -> Result<(Ansatz, AnyCircuit)> {
            let program = tuned.window.program(tuned.parameters.beta.len());
            let angles = tuned.parameters.angles(&program, &tuned.window.space.gains);
            let circuit = self.circuit(tuned, &program, &angles)?;
            Ok((Ansatz::new(Algorithm::Cbqoa, &program, &tuned.parameters, &angles), circuit))
        };
        let built: Vec<_> = windows.par_iter().map(build).collect::<Result<_>>()?;

        let (mut described, mut clbits, mut whole) = (Vec::new(), 0, None);
        for (tuned, (ansatz, part)) in windows.iter().zip(built) {
            let place = tuned.window.place.clone();
            described.push(RoundWindow {
                clbits: (clbits..clbits + tuned.window.width()).collect(),
                bits: place.bits,
                positions: place.positions,
                cities: place.cities,
                ansatz,
            });
            clbits += tuned.window.width();
            match (&mut whole, part) {
                (Some(AnyCircuit::Physical(whole)), AnyCircuit::Physical(part)) => {
                    whole.gates.extend(part.gates);
                    whole.measured.extend(part.measured);
                }
                (_, part) => whole = Some(part),
            }
        }
        let circuit = whole.expect("a circuit has a window");
        let qasm = emit::open_qasm(&circuit, Dialect::new(&self.target, QasmVersion::Three, false)?, &[])?;
        Ok(RoundCircuit { qasm, shots, windows: described, circuit, target: self.target.clone() })
    }

    /// One window in the target's own gates, on the qubits of its berth.
    fn circuit(&self, tuned: &TunedWindow, program: &Program, angles: &Angles) -> Result<AnyCircuit> {
        let (berth, moves) = (&self.berths[tuned.berth], tuned.window.space.moves.len());
        berth.settings.monitor.check()?;
        let general = || synthesis::plan(program, &berth.settings, Effort::Quick)?.build(angles);
        let Some(device) = self.target.device() else { return Ok(general()?.circuit) };
        // A template may use every qubit of its region.
        let spare = berth.qubits.len() - tuned.window.width();
        if tuned.window.is_separate
            && moves >= FEWEST_TEMPLATE_MOVES
            && berth.settings.ancillas.is_none_or(|cap| spare <= cap)
            && let Some(template) =
                berth.templates[moves].get_or_init(|| WindowTemplate::new(&berth.qubits, &berth.graph, moves))
        {
            let native = template.circuit(program, angles).into_native(
                device,
                berth.settings.optimize,
                berth.settings.fractional,
            )?;
            return Ok(native.circuit.into());
        }
        let placed = general()?.circuit.into_wires().map_qubits(|wire| berth.qubits[wire.index()]);
        Ok(Circuit { qubits: device.qubits().len(), ..placed }.into())
    }
}
