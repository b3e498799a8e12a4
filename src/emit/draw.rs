//! Text diagrams. Gates that run at the same time share a numbered step.

use super::number::{expression, open_layers};
use crate::base::text::count;
use crate::circuit::{Circuit, Gate, Wire};

/// In characters. A wide terminal shows it without wrapping.
const PAGE_WIDTH: usize = 110;
/// Beyond these limits nobody reads a diagram.
const MOST_ROWS: usize = 40;
const MOST_DRAWN_GATES: usize = 1000;

/// The marks of a gate, by row.
type Marks = Vec<(usize, String)>;

/// A vertical strip of the diagram: the step's number, then a wire and a gap in turn.
type Strip = Vec<String>;

/// The diagram of `circuit`, or of its beginning if it is long.
pub(crate) fn draw(circuit: &Circuit) -> String {
    let qubits = circuit.used_qubits();
    if qubits.is_empty() || qubits.len() > MOST_ROWS {
        return format!(
            "A diagram shows 1 to {MOST_ROWS} qubits, and this circuit has {}. A smaller window makes it narrower.\n",
            qubits.len()
        );
    }
    let row = |qubit: Wire| qubits.partition_point(|&other| other < qubit);
    let shown = &circuit.gates[..circuit.gates.len().min(MOST_DRAWN_GATES)];
    let layers = open_layers(circuit);
    let marked = |gate: &Gate| gate.qubits().map(row).zip(labels(gate, layers)).collect();
    let mut steps: Vec<Vec<Strip>> = (steps(shown.iter().map(marked), qubits.len()).into_iter().zip(1..))
        .map(|(gates, number): (_, usize)| step(gates, &number.to_string(), qubits.len()))
        .collect();
    let hidden = circuit.gates.len() - shown.len();
    if hidden == 0 {
        let readouts = circuit.measured.iter().enumerate().map(|(bit, &q)| vec![(row(q), format!("c{bit}"))]);
        steps.push(step(readouts.collect(), "M", qubits.len()));
    }
    let diagram = pages(&qubits, steps);
    if hidden == 0 { diagram } else { format!("{diagram}\n... and {}\n", count(hidden, "more gate")) }
}

/// One label per qubit of the gate, in its order.
fn labels(gate: &Gate, layers: u32) -> Vec<String> {
    let short = |value: f64| match value.abs() {
        size if size == 0.0 || (0.1..1000.0).contains(&size) => format!("{value:.2}"),
        size if (0.001..0.1).contains(&size) => format!("{value:.4}"),
        _ => format!("{value:.1e}"),
    };
    let angle =
        gate.angle().map(|angle| format!("({})", expression(angle, layers, short))).unwrap_or_default();
    let dot = |&(_, value): &(Wire, bool)| String::from(if value { "●" } else { "○" });
    let mut labels: Vec<String> = match gate {
        Gate::ControlledRx { controls, .. } => {
            return controls.iter().map(dot).chain([format!("RX{angle}")]).collect();
        }
        Gate::Phase(tested, _) => tested.iter().map(dot).collect(),
        Gate::Parity(qubits, _) => vec!["Z".into(); qubits.len()],
        Gate::SegmentSwap { a, .. } => {
            (0..2 * a.len()).map(|place| format!("S{}", place % a.len())).collect()
        }
        _ => gate.spelling().iter().flat_map(|spelling| spelling.marks).map(|&mark| mark.into()).collect(),
    };
    if matches!(gate, Gate::Phase(..)) {
        labels[0] += "P";
    }
    labels[0] += &angle;
    labels
}

/// Each gate in the earliest step at which its rows are free.
fn steps(gates: impl Iterator<Item = Marks>, rows: usize) -> Vec<Vec<Marks>> {
    let mut free = vec![0; rows];
    let mut steps: Vec<Vec<Marks>> = Vec::new();
    for marks in gates {
        let step = marks.iter().map(|&(row, _)| free[row]).max().unwrap_or(0);
        for &(row, _) in &marks {
            free[row] = step + 1;
        }
        steps.resize(steps.len().max(step + 1), Vec::new());
        steps[step].push(marks);
    }
    steps
}

/// The first and the last row of a gate.
fn span(marks: &Marks) -> (usize, usize) {
    marks.iter().fold((usize::MAX, 0), |(top, bottom), &(row, _)| (top.min(row), bottom.max(row)))
}

/// A rule under `title`, then as few columns as keep the gates' vertical lines apart.
fn step(mut gates: Vec<Marks>, title: &str, rows: usize) -> Vec<Strip> {
    gates.sort_by_key(span);
    let mut columns: Vec<Vec<Marks>> = Vec::new();
    for marks in gates {
        let ends_above =
            |column: &&mut Vec<Marks>| column.last().is_some_and(|last| span(last).1 < span(&marks).0);
        match columns.iter_mut().find(ends_above) {
            Some(column) => column.push(marks),
            None => columns.push(vec![marks]),
        }
    }
    let rule = (0..2 * rows).map(|line| if line % 2 == 1 { "─" } else { "┊" }.into()).collect();
    let titles = std::iter::once(title).chain(std::iter::repeat(""));
    std::iter::once(rule)
        .chain(columns.iter().zip(titles).map(|(gates, title)| column(gates, title, rows)))
        .collect()
}

fn column(gates: &[Marks], title: &str, rows: usize) -> Strip {
    let mut cells = vec![""; 2 * rows];
    cells[0] = title;
    for marks in gates {
        let (top, bottom) = span(marks);
        for (line, cell) in cells.iter_mut().enumerate().take(2 * bottom + 1).skip(2 * top + 1) {
            *cell = if line % 2 == 1 { "┼" } else { "│" };
        }
        for (row, label) in marks {
            cells[2 * row + 1] = label;
        }
    }
    let width = 1 + cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    let padded = |(line, cell): (usize, &&str)| {
        if line % 2 == 1 { format!("─{cell:─<width$}") } else { format!(" {cell:<width$}") }
    };
    cells.iter().enumerate().map(padded).collect()
}

/// The steps side by side, on as many pages as the line width needs. A step that fits stays whole.
fn pages(qubits: &[Wire], steps: Vec<Vec<Strip>>) -> String {
    let names = qubits.iter().flat_map(|qubit| [String::new(), format!("q{}", qubit.0)]);
    let margin: Strip = names.map(|name| format!("{name:<5}")).collect();
    let width = |strip: &Strip| strip[0].chars().count();
    let (mut pages, mut page) = (Vec::new(), margin.clone());
    for step in steps {
        let whole: usize = step.iter().map(width).sum();
        for (place, strip) in step.iter().enumerate() {
            let needed = if place == 0 { whole } else { width(strip) };
            if width(&page) + needed > PAGE_WIDTH && page != margin {
                pages.push(std::mem::replace(&mut page, margin.clone()));
            }
            for (line, cell) in page.iter_mut().zip(strip) {
                *line += cell;
            }
        }
    }
    pages.push(page);
    let text = |page: &Strip| page.iter().map(|line| line.trim_end().to_owned() + "\n").collect::<String>();
    pages.iter().map(text).collect::<Vec<_>>().join("\n")
}
