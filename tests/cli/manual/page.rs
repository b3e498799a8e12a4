//! A page of the manual, split into prose and code blocks.

use std::fs;

use crate::support::project;

/// What the tests do with a code block. The words after its opening fence decide, as CONTRIBUTING.md lists them.
#[derive(Debug, PartialEq)]
pub(super) enum Treatment {
    /// The lines that start with `$ ` are run, and the others are what they print.
    Transcript,
    /// The commands are run, and must succeed.
    Commands,
    /// The same on the mock services, where the page names a real device.
    ServiceCommands,
    /// The commands cannot run here, so only their flags and paths are checked.
    CommandsNotRun,
    /// The block is saved under this name for the page's later commands.
    File(String),
    Json,
    /// `src/lib.rs` makes the block a doctest.
    Rust,
    /// `python/tests/test_examples.py` has the block in its care.
    Python,
    /// A formula, a picture or generated help.
    Text,
}

impl Treatment {
    fn of(label: &str) -> Option<Self> {
        if let Some((_, name)) = label.split_once(" file=") {
            return Some(Self::File(name.into()));
        }
        match label {
            "console" => Some(Self::Transcript),
            "sh" => Some(Self::Commands),
            "sh service" => Some(Self::ServiceCommands),
            "sh not-run" | "sh needs-qiskit" => Some(Self::CommandsNotRun),
            "json" => Some(Self::Json),
            "rust" => Some(Self::Rust),
            "python" | "python vendor" => Some(Self::Python),
            "text" => Some(Self::Text),
            _ => None,
        }
    }
}

pub(super) struct Block {
    /// The prose before the block, with the opening fence as its last line.
    pub(super) lead_in: String,
    pub(super) treatment: Treatment,
    pub(super) body: String,
}

impl Block {
    /// The block's commands, each on one line and without its comment.
    pub(super) fn commands(&self) -> Vec<String> {
        let mut commands = Vec::new();
        for line in self.body.replace("\\\n", " ").lines() {
            let command = line.split_once(" # ").map_or(line, |(command, _)| command).trim();
            if !command.is_empty() {
                commands.push(command.to_owned());
            }
        }
        commands
    }
}

pub(super) struct Page {
    /// The path from the project's root.
    pub(super) path: String,
    pub(super) blocks: Vec<Block>,
    /// The prose after the last block.
    pub(super) ending: String,
}

pub(super) const FENCE: &str = "```";

impl Page {
    /// The README, CONTRIBUTING.md and every page under `docs`.
    pub(super) fn all() -> Vec<Self> {
        let mut pages = vec![Self::read("README.md"), Self::read("CONTRIBUTING.md")];
        for entry in fs::read_dir(project("docs")).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            if name.ends_with(".md") {
                pages.push(Self::read(&format!("docs/{name}")));
            }
        }
        pages
    }

    pub(super) fn read(path: &str) -> Self {
        Self::parse(path, &fs::read_to_string(project(path)).unwrap())
    }

    /// Panics at any code that no test would look after.
    pub(super) fn parse(path: &str, text: &str) -> Self {
        let (mut blocks, mut prose) = (Vec::new(), String::new());
        let mut lines = text.lines();
        while let Some(line) = lines.next() {
            prose += &format!("{line}\n");
            let Some(label) = line.strip_prefix(FENCE) else {
                let is_code = line.starts_with("    ") || line.starts_with("~~~") || line.contains(FENCE);
                assert!(!is_code, "{path} has code outside a plain fence: {line}");
                continue;
            };
            let Some(treatment) = Treatment::of(label) else {
                panic!("{path} has a block marked `{label}`, which no test understands; see CONTRIBUTING.md");
            };
            let inside = lines.by_ref().take_while(|line| *line != FENCE);
            let body = inside.map(|line| format!("{line}\n")).collect();
            blocks.push(Block { lead_in: std::mem::take(&mut prose), treatment, body });
        }
        Self { path: path.into(), blocks, ending: prose }
    }

    pub(super) fn prose(&self) -> String {
        let mut prose = String::new();
        for block in &self.blocks {
            prose += block.lead_in.rsplit_once(FENCE).map_or("", |(before, _)| before);
        }
        prose + &self.ending
    }

    /// The anchors that GitHub gives the page's headings.
    pub(super) fn anchors(&self) -> Vec<String> {
        let anchor = |heading: &str| -> String {
            let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            title.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
        };
        self.prose().lines().filter(|line| line.starts_with('#')).map(anchor).collect()
    }
}

#[test]
#[should_panic(expected = "no test understands")]
fn a_block_of_an_unknown_kind_is_refused() {
    Page::parse("page.md", "```bash\ncbqoa-compile\n```\n");
}

#[test]
#[should_panic(expected = "outside a plain fence")]
fn indented_code_is_refused() {
    Page::parse("page.md", "Run this:\n\n    cbqoa-compile\n");
}
