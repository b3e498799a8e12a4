//! A report's `ansatz` on all 2ⁿ strings, straight from its definition. It shares no code with the compiler.

use num_complex::Complex64;
use serde_json::Value;

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn bit(value: &Value) -> usize {
    1 << value.as_u64().unwrap()
}

fn mask(bits: &Value) -> usize {
    list(bits).iter().map(bit).sum()
}

fn phase(angle: f64) -> Complex64 {
    Complex64::new(libm::cos(angle), libm::sin(angle))
}

/// τ(x) for every x.
fn images(step: &Value, size: usize) -> Vec<usize> {
    if step["move"] == "flip" {
        let (controls, target) = (mask(&step["controls"]), bit(&step["bit"]));
        let wanted = if step["when"] == 1 { controls } else { 0 };
        return (0..size).map(|x| if x & controls == wanted { x ^ target } else { x }).collect();
    }
    let pairs: Vec<usize> =
        list(&step["a"]).iter().zip(list(&step["b"])).map(|(a, b)| bit(a) | bit(b)).collect();
    (0..size).map(|x| x ^ pairs.iter().filter(|&&pair| (x & pair).count_ones() == 1).sum::<usize>()).collect()
}

/// Applies W, or W† if `sign` is -1.
fn walk(state: &mut Vec<Complex64>, steps: &[(Vec<usize>, f64)], sign: f64) {
    for place in 0..steps.len() {
        let (images, angle) = &steps[if sign > 0.0 { place } else { steps.len() - 1 - place }];
        let turn = phase(sign * angle);
        let rotated = |(x, &y): (usize, &usize)| {
            if x == y { state[x] } else { state[x] * turn.re + state[y] * Complex64::new(0.0, turn.im) }
        };
        *state = images.iter().enumerate().map(rotated).collect();
    }
}

/// The strings that can come out, with bit i as bit i of a number, and their probabilities.
pub(super) fn distribution(ansatz: &Value) -> Vec<(u64, f64)> {
    let start: String = ansatz["start"].as_str().unwrap().chars().rev().collect();
    let (size, start) = (1 << start.len(), usize::from_str_radix(&start, 2).unwrap());
    let real = |value: &Value| value.as_f64().unwrap();
    let steps: Vec<_> =
        list(&ansatz["walk"]).iter().map(|step| (images(step, size), real(&step["angle"]))).collect();
    let terms: Vec<_> =
        list(&ansatz["cost"]).iter().map(|term| (mask(&term["bits"]), real(&term["coefficient"]))).collect();
    let cost =
        |x: usize| terms.iter().filter(|(bits, _)| x & bits == *bits).map(|(_, value)| value).sum::<f64>();
    let mut state: Vec<Complex64> = (0..size).map(|x| f64::from(x == start).into()).collect();
    walk(&mut state, &steps, 1.0);
    for (beta, gamma) in list(&ansatz["beta"]).iter().zip(list(&ansatz["gamma"])) {
        state.iter_mut().enumerate().for_each(|(x, amplitude)| *amplitude *= phase(-real(gamma) * cost(x)));
        walk(&mut state, &steps, -1.0);
        state[start] *= phase(-real(beta));
        walk(&mut state, &steps, 1.0);
    }
    (0..).zip(state.iter().map(Complex64::norm_sqr)).filter(|&(_, chance)| chance > 0.0).collect()
}

/// The mean of the lowest share `alpha` of costs, each given with its probability.
pub(super) fn cvar(mut costs: Vec<(f64, f64)>, alpha: f64) -> f64 {
    costs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut left, mut sum) = (alpha, 0.0);
    for (cost, chance) in costs {
        sum += cost * chance.min(left);
        left -= chance.min(left);
    }
    sum / alpha
}
