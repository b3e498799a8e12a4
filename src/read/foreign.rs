//! Files that are not read, known by their signs so that the refusal can name them.

use std::collections::HashSet;

use super::error::ReadError;
use super::source::TITLE_ROWS;
use crate::base::Result;

/// Where a tar archive has its signature.
const TAR_SIGNATURE: std::ops::Range<usize> = 257..262;
/// The lines that are looked at.
const SAMPLED_LINES: usize = 1000;
/// The characters of the first line that are looked at, since that line may be the whole file.
const SAMPLED_CHARACTERS: usize = 200;

const TO_GRAPHML: &str = "load it with NetworkX or igraph, and save it as GraphML";
const FROM_PYTHON: &str = "load it in Python, and save it as JSON, CSV or .npy";

/// A signature, what it stands for, and the way out.
const BINARY: [(&[u8], &str, &str); 14] = [
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook, or one with a password", "save it as .xlsx or CSV"),
    (b"\x1f\x9d", "compressed with compress", "unpack it with gunzip"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it and name one of its files"),
    (b"Rar!\x1a", "a RAR archive", "unpack it and name one of its files"),
    (b"DIMODBQM", "a model in dimod's binary format", "save `json.dumps(bqm.to_serializable())` instead"),
    (b"DIMOD", "a model in dimod's binary format", "save it with `dimod.lp.dump` instead"),
    (b"\x80\x02", "a Python pickle", FROM_PYTHON),
    (b"\x80\x03", "a Python pickle", FROM_PYTHON),
    (b"\x80\x04\x95", "a Python pickle", FROM_PYTHON),
    (b"\x80\x05\x95", "a Python pickle", FROM_PYTHON),
    (b"PAR1\x15", "a Parquet table", FROM_PYTHON),
    (b"ARROW1\0", "a Feather table", FROM_PYTHON),
    (b"\x89HDF", "an HDF5 file", FROM_PYTHON),
    (b"MATLAB 5.0 MAT-file", "a MATLAB file", FROM_PYTHON),
];

fn refuse(what: &'static str, remedy: &'static str) -> Result<()> {
    Err(ReadError::WrongFile { what, remedy }.into())
}

pub(super) fn refuse_binary(bytes: &[u8]) -> Result<()> {
    if let Some(&(_, what, remedy)) = BINARY.iter().find(|(signature, ..)| bytes.starts_with(signature)) {
        return refuse(what, remedy);
    }
    if bytes.get(TAR_SIGNATURE) == Some(b"ustar") && bytes.contains(&0) {
        return refuse("a tar archive", "unpack it and name one of its files");
    }
    Ok(())
}

pub(super) fn refuse_text(text: &str) -> Result<()> {
    let lines: Vec<&str> =
        text.lines().map(str::trim).filter(|line| !line.is_empty()).take(SAMPLED_LINES).collect();
    let mut code = lines.iter().filter(|line| !line.starts_with(['#', '%']) && !line.starts_with("//"));
    let first: String =
        code.next().unwrap_or(&"").chars().take(SAMPLED_CHARACTERS).collect::<String>().to_ascii_lowercase();
    let opening = first.trim_start_matches("strict ").split([' ', '{']).next().unwrap_or_default();
    let opens_brace = first.contains('{') && !first.contains("{'") || code.next() == Some(&"{");
    if matches!(opening, "graph" | "digraph") && opens_brace {
        return refuse("a Graphviz (DOT) graph", TO_GRAPHML);
    }
    if first.starts_with('<') && lines.iter().take(TITLE_ROWS).any(|line| line.contains("<gexf")) {
        return refuse("a GEXF graph", TO_GRAPHML);
    }
    if matches!(opening, "*vertices" | "*network") {
        return refuse("a Pajek graph", TO_GRAPHML);
    }
    if opening == "leda.graph" {
        return refuse("a LEDA graph", TO_GRAPHML);
    }
    if is_lgl(&lines) {
        return refuse("a graph as LGL adjacency lists", TO_GRAPHML);
    }
    if opening == "openqasm" {
        return refuse("a circuit, not a problem", "give the file that it was compiled from");
    }
    if is_lp_solve(&lines) {
        return refuse(
            "a model in lp_solve's LP dialect",
            "convert it with `lp_solve -parse FILE -wfmps OUT`",
        );
    }
    Ok(())
}

/// Lines `# vertex`, each above its neighbours. An edge list would take those for comments.
fn is_lgl(lines: &[&str]) -> bool {
    let head = |line: &&str| line.strip_prefix("# ").is_some_and(|name| !name.contains(' '));
    let (heads, rows): (Vec<&str>, Vec<&str>) = lines.iter().copied().partition(head);
    let neighbours: HashSet<&str> = rows.iter().filter_map(|row| row.split(' ').next()).collect();
    let is_vertex = |head: &&&str| neighbours.contains(&head[2..]) || head[2..].parse::<u64>().is_ok();
    lines.first().is_some_and(head)
        && lines.get(1).is_some_and(|line| !head(line) || heads.len() > 2)
        && heads.iter().any(|head| is_vertex(&head))
        && heads.len() > 1
        && !rows.is_empty()
        && rows.iter().all(|row| row.split(' ').count() <= 2 && !row.starts_with('#'))
}

/// `max: ...;` as in OPB, but with comments or declarations that only lp_solve has.
fn is_lp_solve(lines: &[&str]) -> bool {
    let starts = |line: &str, starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    let has_objective = lines
        .iter()
        .any(|line| starts(line, &["max:", "min:", "maximise:", "maximize:", "minimise:", "minimize:"]));
    let is_own = |line: &&str| {
        starts(line, &["/*", "//"])
            || (starts(line, &["int ", "bin ", "sec ", "free "]) && line.ends_with(';'))
    };
    has_objective && lines.iter().any(is_own) && lines.iter().any(|line| line.ends_with(';'))
}
