//! The supplier for a machine on which any two qubits interact. It chooses the number of ancillas.
//!
//! Its circuits are in `Cx`, `Cz`, `Zz`, `Xy`, `Swap` and one-qubit gates. A `Swap` is meant to be removed by
//! renaming wires.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::assemble::{Supplier, acting_blocks, assemble};
use super::cost::all_to_all::{CostLayers, Frame, FramedCost, framed};
use super::fixed::FixedBlocks;
use super::register::Register;
use super::settings::{GateLevel, Lowering, Score, SynthesisSettings};
use super::walk::all_to_all::{WalkLowering, last_swaps};
use super::{cost, phase, prepare, walk};
use crate::ansatz::{Block, BlockKind, Program};
use crate::base::{Effort, Monitor, Result};
use crate::circuit::passes::{self, Pipeline};
use crate::circuit::{Basis, Circuit, Gate, Wire};
use crate::device::Optimize;

/// The most two-qubit gates of all recipes together for which [`by_trial`] runs the passes on them.
const MOST_TRIAL_GATES: usize = 40_000;

/// Above this many two-qubit gates a recipe takes long to measure, so fewer numbers of ancillas are tried.
const MOST_GATES_FOR_FINE_STEPS: usize = 10_000;

/// An ancilla must pay: twice the qubits must save one part in this many of the gates, or of the depth.
const GATES_PAYOFF: usize = 10;
const DEPTH_PAYOFF: usize = 5;

/// The circuit whose blocks are smallest in sum.
pub(super) fn by_size(program: &Program, lowering: &Lowering, monitor: &Monitor) -> Result<Circuit> {
    let search = RecipeSearch::new(program, lowering, monitor)?;
    Ok(search.cheapest_circuit(&search.recipes(monitor)?))
}

/// As [`by_size`], but a full search of a small circuit ends with trials of the circuits after the passes.
pub(super) fn by_trial(
    program: &Program,
    lowering: &Lowering,
    settings: &SynthesisSettings,
) -> Result<Circuit> {
    let search = RecipeSearch::new(program, lowering, &settings.monitor)?;
    let mut recipes = search.recipes(&settings.monitor)?;
    let gates: usize = recipes.iter().map(|recipe| recipe.score.gates()).sum();
    if !lowering.is_thorough() || gates > MOST_TRIAL_GATES {
        return Ok(search.cheapest_circuit(&recipes));
    }
    let trial = |circuit: &Circuit| -> Result<Score> {
        let mut circuit = circuit.clone().with_angles(&program.stand_in_angles(), settings.parametric);
        passes::run(Pipeline::AllToAll(lowering.basis), &mut circuit)?;
        Ok(lowering.score(&circuit.gates))
    };
    if lowering.optimize == Optimize::Depth {
        // The depth can be far below the sum over the blocks, because controls commute.
        for recipe in &mut recipes {
            recipe.score = trial(&search.circuit(recipe))?;
        }
        return Ok(search.cheapest_circuit(&recipes));
    }
    // A gate budget may have been planned on the quick search's count, so this one must not exceed it.
    let quick = by_size(program, &Lowering { effort: Effort::Quick, ..*lowering }, &settings.monitor)?;
    let full = search.cheapest_circuit(&recipes);
    Ok(if trial(&quick)?.goal < trial(&full)?.goal { quick } else { full })
}

/// What does not depend on the number of ancillas.
struct RecipeSearch<'a> {
    program: &'a Program,
    lowering: Lowering,
    register: Register,
    fixed: FixedBlocks,
    /// The frame in which the cost is applied.
    frame: Frame,
    cost_layers: CostLayers,
}

/// The constructions for one number of ancillas.
#[derive(Clone)]
struct Recipe {
    ancillas: usize,
    /// The idle wires and the ancillas.
    clean: Vec<Wire>,
    walk_optimize: Optimize,
    /// A reflection about W|z⟩ may use a walk that is right on |z⟩ alone, if its phase tests every bit.
    tests_every_bit: bool,
    cost: Vec<Gate>,
    phase: Vec<Gate>,
    /// The sum over the blocks.
    score: Score,
}

impl<'a> RecipeSearch<'a> {
    fn new(program: &'a Program, lowering: &Lowering, monitor: &Monitor) -> Result<Self> {
        let (register, bits) = (Register::compact(program), program.start.len());
        let fixed =
            FixedBlocks::new(program, &register, GateLevel::Lowered(lowering.basis), lowering.ancillas)?;
        // More than twice the qubits would put even small circuits beyond any simulator.
        let lowering = Lowering { ancillas: lowering.ancillas.min(bits.max(fixed.ancillas)), ..*lowering };
        let has_frames = lowering.basis == Basis::Cx && program.reflects_about_walk();
        let pairs = if has_frames { last_swaps(register.moves(), bits) } else { Vec::new() };
        let FramedCost { frame, forms } = framed(cost::forms(program, &register), &pairs, &lowering);
        let clean = register.idle().len() + lowering.ancillas;
        let cost_layers = CostLayers::new(&forms, bits, &Lowering { ancillas: clean, ..lowering });
        monitor.check()?;
        Ok(Self { program, lowering, register, fixed, frame, cost_layers })
    }

    /// Recipes for 0, 1, 2, 3, 4, 6, 9, ... ancillas, or for 0, 1, 8, 64, ... if the circuit is large. They begin
    /// with those that the fixed blocks need in any case.
    fn recipes(&self, monitor: &Monitor) -> Result<Vec<Recipe>> {
        let Lowering { optimize, ancillas: most, .. } = self.lowering;
        let has_controls = self.register.moves().any(|tau| !tau.controls().is_empty());
        let mut recipes = vec![self.recipe(self.fixed.ancillas, optimize)];
        while let Some(last) = recipes.last().filter(|last| last.ancillas < most) {
            monitor.check()?;
            let is_large = last.score.gates() > MOST_GATES_FOR_FINE_STEPS;
            let grown = if is_large { 8 * last.ancillas } else { 3 * last.ancillas / 2 };
            let ancillas = grown.clamp(last.ancillas + 1, most);
            let recipe = self.recipe(ancillas, optimize);
            match optimize {
                Optimize::Gates if self.price(&recipe) >= self.price(last) => break,
                // Only a walk for the fewest gates shares ANDs of controls, and that can be the shallower too.
                Optimize::Depth if has_controls => recipes.push(self.recipe(ancillas, Optimize::Gates)),
                _ => {}
            }
            recipes.push(recipe);
        }
        Ok(recipes)
    }

    /// The goal with a surcharge for each ancilla, and then what breaks ties.
    fn price(&self, recipe: &Recipe) -> [usize; 3] {
        let payoff = if self.lowering.optimize == Optimize::Gates { GATES_PAYOFF } else { DEPTH_PAYOFF };
        let surcharged = recipe.score.goal * (payoff * self.program.start.len() + recipe.ancillas);
        [surcharged, recipe.ancillas, recipe.score.tie_break]
    }

    fn recipe(&self, ancillas: usize, walk_optimize: Optimize) -> Recipe {
        let Self { program, lowering, register, .. } = self;
        let bits = program.start.len();
        let mut clean = register.idle();
        clean.extend((bits..bits + ancillas).map(Wire::new));
        let has_phase = acting_blocks(program).any(|block| block.kind == BlockKind::Phase);
        let mut plain = Recipe {
            cost: self.cost_layers.gates(&clean),
            phase: match prepare::coin(program) {
                _ if !has_phase => Vec::new(),
                Some(coin) => phase::with_coin(&register.invariants, coin, &clean, lowering),
                None => phase::on_seed(&register.invariants, &clean, lowering),
            },
            ancillas,
            clean,
            walk_optimize,
            tests_every_bit: false,
            score: Score::default(),
        };
        let supplier = RecipeSupplier::new(self, &plain);
        let seed_helps = program.reflects_about_walk()
            && lowering.score(supplier.framed_walk(true)) != lowering.score(supplier.framed_walk(false));
        plain.score = supplier.score();
        if !seed_helps {
            return plain;
        }
        let phase = phase::on_every_bit(&register.invariants, &plain.clean, lowering);
        let mut seeded = Recipe { tests_every_bit: true, phase, ..plain.clone() };
        seeded.score = RecipeSupplier::new(self, &seeded).score();
        if seeded.score < plain.score { seeded } else { plain }
    }

    fn cheapest_circuit(&self, recipes: &[Recipe]) -> Circuit {
        let cheapest = recipes.iter().min_by_key(|recipe| self.price(recipe));
        self.circuit(cheapest.expect("there is a recipe with the fewest ancillas"))
    }

    fn circuit(&self, recipe: &Recipe) -> Circuit {
        let mut gates = assemble(self.program, &RecipeSupplier::new(self, recipe));
        gates.extend(self.register.write_idle());
        Circuit::new(self.program.start.len(), gates)
    }
}

/// The blocks of one recipe. It lives only as long as it is needed, since walks can be large.
struct RecipeSupplier<'a> {
    search: &'a RecipeSearch<'a>,
    recipe: &'a Recipe,
    walk_on_seed: OnceCell<Vec<Gate>>,
    walk_on_any_state: OnceCell<Vec<Gate>>,
}

impl<'a> RecipeSupplier<'a> {
    fn new(search: &'a RecipeSearch<'a>, recipe: &'a Recipe) -> Self {
        Self { search, recipe, walk_on_seed: OnceCell::new(), walk_on_any_state: OnceCell::new() }
    }

    /// The sum over the blocks. The second layer stands for all later ones, and the last walk counts like any other.
    fn score(&self) -> Score {
        let RecipeSearch { program, lowering, .. } = self.search;
        let mut sum = Score::default();
        for block in acting_blocks(program).take_while(|block| block.layer <= Some(1)) {
            let copies = if block.layer == Some(1) { program.layers - 1 } else { 1 };
            let own = lowering.score(&self.gates(&Block { is_last: false, ..block }));
            sum.goal += copies * own.goal;
            sum.tie_break += copies * own.tie_break;
        }
        sum
    }

    fn walk_lowering(&self, on_seed: bool) -> WalkLowering<'_> {
        let RecipeSearch { register, lowering, .. } = self.search;
        let lowering = Lowering { optimize: self.recipe.walk_optimize, ..*lowering };
        WalkLowering {
            on_seed,
            // Stray phases cancel only if every copy of the walk has the same ones.
            stray_phases: self.recipe.tests_every_bit,
            ..WalkLowering::exact(&register.invariants, &self.recipe.clean, lowering)
        }
    }

    /// W, which ends in the frame of the cost.
    fn framed_walk(&self, on_seed: bool) -> &[Gate] {
        let RecipeSearch { register, frame, .. } = self.search;
        let built = if on_seed { &self.walk_on_seed } else { &self.walk_on_any_state };
        built.get_or_init(|| {
            WalkLowering { frame, ..self.walk_lowering(on_seed) }.gates(register.first_walk())
        })
    }
}

impl Supplier for RecipeSupplier<'_> {
    fn gates(&self, block: &Block<'_>) -> Cow<'_, [Gate]> {
        let RecipeSearch { program, register, fixed, frame, .. } = self.search;
        let on_seed = block.input_is_seed || self.recipe.tests_every_bit;
        match block.kind {
            BlockKind::Seed => register.write_start().into(),
            BlockKind::Product(axes) => prepare::product(axes, &program.start).into(),
            BlockKind::Uniform(_) => (&fixed.uniform).into(),
            BlockKind::Walk(_) if frame.is_empty() || !block.is_last => self.framed_walk(on_seed).into(),
            // The measurements want the bits themselves, so the last walk ends in no frame.
            BlockKind::Walk(_) | BlockKind::MixerWalk(_) => {
                self.walk_lowering(on_seed).gates(register.steps_of(block)).into()
            }
            BlockKind::Cost(_) => (&self.recipe.cost).into(),
            BlockKind::Threshold(_) => (&fixed.threshold).into(),
            BlockKind::Phase => (&self.recipe.phase).into(),
            BlockKind::Rotations(axes) => walk::rotations(axes, &program.start).into(),
            BlockKind::Cycle => (&fixed.cycle).into(),
        }
    }
}
