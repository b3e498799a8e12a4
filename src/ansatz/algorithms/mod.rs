//! The table of algorithms. Each has a file that says how its [`Program`] is put together.

mod alternating;
mod cbqoa;
mod gm_qaoa;
mod gm_th_qaoa;
mod qaoa;
mod qwoa;
mod ws_qaoa;

pub use qwoa::QwoaGraph;
use serde::{Deserialize, Serialize};
pub(crate) use ws_qaoa::AUTHORS_EPSILON;

use super::grid::typical_weight;
use super::program::{Cost, Mixer, Preparation, Program, Walk};
use crate::base::Setting;
use crate::problem::{Bits, Move, Polynomial, Space};

/// Makes [`Algorithm`] from the table below, with a variant for each line.
macro_rules! algorithms {
    ($($(#[$attribute:meta])* $variant:ident => $file:ident,)*) => {
        /// The algorithms that can be tuned and compiled.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema, strum::Display)]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        #[serde(rename_all = "kebab-case")]
        #[strum(serialize_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Algorithm {
            $($(#[$attribute])* $variant,)*
        }

        impl Algorithm {
            /// Every algorithm, CBQOA first.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            fn definition(self) -> &'static AlgorithmDefinition {
                match self {
                    $(Self::$variant => &$file::DEFINITION,)*
                }
            }
        }
    };
}

algorithms! {
    /// A quantum walk from a classical seed, then amplification about it.
    #[default]
    Cbqoa => cbqoa,
    /// All strings at once and the X mixer, with a penalty for constraints.
    Qaoa => qaoa,
    /// QAOA warm-started from the seed.
    WsQaoa => ws_qaoa,
    /// The alternating operator ansatz: the problem's own moves as the mixer.
    Alternating => alternating,
    /// A quantum walk over the indexed feasible strings as the mixer.
    Qwoa => qwoa,
    /// All feasible strings at once, and Grover's mixer.
    GmQaoa => gm_qaoa,
    /// GM-QAOA with a threshold on the cost as its phase.
    GmThQaoa => gm_th_qaoa,
}

struct AlgorithmDefinition {
    /// Its name in the literature.
    title: &'static str,
    /// The arXiv number of its source.
    arxiv: &'static str,
    /// The options that it takes and some other algorithm does not.
    options: &'static [Setting],
    program: fn(Ingredients) -> Program,
}

/// Everything that an algorithm may build its program from.
#[derive(Clone, Debug)]
pub(crate) struct Ingredients {
    pub(crate) start: Bits,
    pub(crate) cost: Polynomial,
    pub(crate) layers: usize,
    /// The problem's moves, in time order.
    pub(crate) moves: Vec<Move>,
    pub(crate) trotter_steps: usize,
    pub(crate) epsilon: f64,
    pub(crate) threshold: f64,
    pub(crate) qwoa_graph: QwoaGraph,
    /// The size of the objective's weights, which says how finely to round them. Without it the cost stays as it is.
    pub(crate) typical_weight: Option<f64>,
}

impl Ingredients {
    /// With no move, one Trotter step, and the defaults of the rest.
    pub(super) fn new(start: &Bits, cost: &Polynomial, layers: usize) -> Self {
        Self {
            start: start.clone(),
            cost: cost.clone(),
            layers,
            moves: Vec::new(),
            trotter_steps: 1,
            epsilon: AUTHORS_EPSILON,
            threshold: 0.0,
            qwoa_graph: QwoaGraph::default(),
            typical_weight: None,
        }
    }

    /// The start, the cost and the moves of `space`.
    pub(crate) fn of(space: &Space, layers: usize) -> Self {
        let objective = space.penalised.as_ref().map_or(&space.cost, |penalised| &penalised.objective);
        Self {
            moves: space.moves.clone(),
            typical_weight: Some(typical_weight(objective)),
            ..Self::new(&space.start, &space.cost, layers)
        }
    }

    fn walk(&self) -> Walk {
        Walk { moves: self.moves.clone(), trotter_steps: self.trotter_steps }
    }

    fn uniform(&self) -> Preparation {
        Preparation::Uniform(self.moves.clone())
    }

    /// The program whose phase is the cost itself.
    fn into_program(self, preparation: Preparation, mixer: Mixer) -> Program {
        let cost = Cost { polynomial: self.cost, threshold: None };
        Program { start: self.start, preparation, cost, mixer, layers: self.layers }
    }
}

impl Algorithm {
    pub(crate) fn program(self, ingredients: Ingredients) -> Program {
        (self.definition().program)(ingredients)
    }

    /// Whether it has a use for this option. Most options apply to every algorithm.
    pub fn takes(self, setting: Setting) -> bool {
        let lists = |algorithm: &Self| algorithm.definition().options.contains(&setting);
        lists(&self) || !Self::ALL.iter().any(lists)
    }

    /// Whether its state starts from the seed, or near it.
    pub(crate) fn is_seeded(self) -> bool {
        self.takes(Setting::Start)
    }

    /// Whether it leaves the strings that the moves reach, so that every constraint needs a penalty.
    pub(crate) fn needs_penalty(self) -> bool {
        self.outline(0).moves().is_none()
    }

    /// Its program on no bits, which still shows the kinds of its blocks.
    pub(crate) fn outline(self, layers: usize) -> Program {
        self.program(Ingredients::new(&Bits::default(), &Polynomial::default(), layers))
    }

    /// Its name in the literature.
    pub(crate) fn title(self) -> &'static str {
        self.definition().title
    }

    /// The arXiv number of its source.
    pub(crate) fn arxiv(self) -> &'static str {
        self.definition().arxiv
    }
}
