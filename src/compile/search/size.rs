//! The size of a sketch's circuit, from a plan or from the plans of similar sketches.

use super::sketch::Sketch;
use crate::base::{Effort, Result};
use crate::compile::context::Context;
use crate::device::Noise;
use crate::synthesis::Plan;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CircuitSize {
    pub(super) two_qubit_gates: usize,
    /// Known on a calibrated target.
    pub(super) fidelity: Option<f64>,
}

impl CircuitSize {
    pub(super) fn of(plan: &Plan) -> Self {
        let estimate = plan.estimate();
        Self {
            two_qubit_gates: estimate.metrics.two_qubit_gates,
            fidelity: estimate.noise.as_ref().map(Noise::fidelity),
        }
    }
}

/// Sizes for the sketches of one rung, which differ in their layers and in the terms of their phase.
pub(super) enum SizeModel {
    /// Each is planned. A cap needs that, since it is met to the gate.
    Planned,
    /// Only two are routed. Gates and log-infidelity grow about in proportion to the layers and to the products.
    Interpolated { fewest_terms: RoutedSketch, most_terms: RoutedSketch },
}

#[derive(Clone, Copy)]
pub(super) struct RoutedSketch {
    layers: usize,
    products: usize,
    two_qubit_gates: f64,
    /// The negative logarithms of the fidelity of the readout, and of all the rest.
    readout_loss: f64,
    gate_loss: f64,
}

impl RoutedSketch {
    fn new(context: &Context, sketch: &Sketch) -> Result<Self> {
        let plan = sketch.plan(context, Effort::Quick)?;
        let noise = plan.estimate().noise.as_ref().expect("the target is calibrated");
        let readout_loss: f64 = noise.readout_errors.iter().map(|error| -libm::log1p(-error)).sum();
        Ok(Self {
            layers: sketch.program.layers,
            products: sketch.products(),
            two_qubit_gates: plan.estimate().metrics.two_qubit_gates as f64,
            readout_loss,
            gate_loss: -libm::log(noise.fidelity().max(f64::MIN_POSITIVE)) - readout_loss,
        })
    }
}

impl SizeModel {
    /// `phases` are one sketch with each of its phases, the one with the fewest terms last.
    pub(super) fn new(context: &Context, phases: &[Sketch]) -> Result<Self> {
        let may_interpolate =
            context.settings.seeks_experiment() && context.settings.search.max_two_qubit_gates.is_none();
        let (most, fewest) = (&phases[0], &phases[phases.len() - 1]);
        if !may_interpolate || most.program.layers == 0 {
            return Ok(Self::Planned);
        }
        if phases.len() == 1 {
            let only = RoutedSketch::new(context, most)?;
            return Ok(Self::Interpolated { fewest_terms: only, most_terms: only });
        }
        let (most_terms, fewest_terms) =
            rayon::join(|| RoutedSketch::new(context, most), || RoutedSketch::new(context, fewest));
        Ok(Self::Interpolated { fewest_terms: fewest_terms?, most_terms: most_terms? })
    }

    /// The size of `sketch`, and the sketch with its moves in the order that this size holds for.
    pub(super) fn measure(&self, context: &Context, sketch: Sketch) -> Result<(CircuitSize, Sketch)> {
        let Self::Interpolated { fewest_terms: low, most_terms: high } = self else {
            let plan = sketch.plan(context, Effort::Quick)?;
            return Ok((CircuitSize::of(&plan), sketch.reordered(plan.order())));
        };
        let added = sketch.products().saturating_sub(low.products);
        let share = added as f64 / high.products.saturating_sub(low.products).max(1) as f64;
        let repeats = sketch.program.layers as f64 / low.layers as f64;
        let between = |low: f64, high: f64| repeats * (low + share * (high - low));
        let size = CircuitSize {
            two_qubit_gates: between(low.two_qubit_gates, high.two_qubit_gates).round() as usize,
            fidelity: Some(libm::exp(-low.readout_loss - between(low.gate_loss, high.gate_loss))),
        };
        Ok((size, sketch))
    }
}
