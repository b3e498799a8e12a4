//! What moves reach and conserve, against a plain search.

use proptest::prelude::*;

use crate::problem::strategies::{Variety, config, pruned, reached, spaces};
use crate::problem::{Bits, Polynomial, Reach, z_forms};

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn counts_lists_and_conserved_sums_agree_with_a_search(space in pruned(spaces(Variety::ALL, 3..=7))) {
        let (reach, all) = (Reach::new(&space.start, &space.moves), reached(&space));
        let mut indices: Vec<u64> = all.iter().map(Bits::to_index).collect();
        indices.sort_unstable();
        assert_eq!(reach.strings(all.len()), Some(indices));
        assert_eq!(reach.strings(all.len() - 1), None);
        let count = reach.count();
        let excess = count.states.round() - all.len() as f64;
        assert!(excess == 0.0 || (excess > 0.0 && !count.exact), "{count:?} for {}", all.len());
        for sum in reach.sums() {
            assert!(all.iter().all(|x| x.select(&sum.bits).positions(true).len() == sum.ones));
        }
    }

    #[test]
    fn both_z_forms_differ_from_the_cost_by_a_constant(space in pruned(spaces(Variety::ALL, 3..=7))) {
        let forms = z_forms(&space.cost.z_terms(), &Reach::new(&space.start, &space.moves));
        for form in [forms.eliminated, forms.shifted].map(|terms| Polynomial::from_z_terms(&terms)) {
            let shift = |x: &Bits| form.value(x) - space.cost.value(x);
            assert!(reached(&space).iter().all(|x| (shift(x) - shift(&space.start)).abs() < 1e-7));
        }
    }
}
