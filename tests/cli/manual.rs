//! The manual against the program: its commands run, its links lead somewhere, and its generated pages are current.

mod page;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::services::Lab;
use crate::support::{Outcome, Sandbox, commands_in, project};
use page::{FENCE, Page, Treatment};

/// The one page whose Rust blocks `src/lib.rs` includes as doctests.
const RUST_PAGE: &str = "docs/library.md";

/// The page that is generated from `--help`.
const OPTIONS_PAGE: &str = "docs/options.md";

/// A word that starts with one of these names a file of the project.
const FOLDERS: [&str; 8] = [".ci/", "benches/", "checks/", "docs/", "examples/", "python/", "src/", "tests/"];

/// Compares a generated file with `text`, or rewrites it under `INSTA_UPDATE=always`.
#[track_caller]
fn assert_current(path: &str, text: &str) {
    if fs::read_to_string(project(path)).is_ok_and(|stored| stored == text) {
        return;
    }
    let may_rewrite = std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always");
    assert!(may_rewrite, "{path} is out of date; run INSTA_UPDATE=always cargo test --test cli manual");
    // Other tests read the pages meanwhile, so the new text takes the old one's place at once.
    let draft = project(&format!("{path}.new"));
    fs::write(&draft, text).unwrap();
    fs::rename(draft, project(path)).unwrap();
}

/// Runs a command that must succeed, in a shell that finds this build of the program and only the mock services.
fn shell(lab: &Lab, page: &Page, line: &str) -> Outcome {
    let programs = Path::new(env!("CARGO_BIN_EXE_cbqoa-compile")).parent().unwrap();
    let folder = lab.sandbox.path("");
    let mut command = Command::new("/bin/sh");
    command.args(["-c", line]).current_dir(&folder).stdin(Stdio::null());
    command.env_clear().env("HOME", &folder).envs(lab.variables());
    command.env("PATH", format!("{}:/usr/bin:/bin", programs.display()));
    let outcome: Outcome = command.output().unwrap().into();
    assert_eq!(outcome.status, 0, "`{line}` of {} failed: {}", page.path, outcome.stderr);
    outcome
}

/// `line` for the mock's one IBM device, with the consent that a reader would give at the terminal.
fn for_the_mock(line: &str) -> String {
    let asks = line.starts_with("cbqoa-compile submit") || line.starts_with("cbqoa-compile solve");
    line.replace("_kingston", "_ladder") + if asks { " --yes" } else { "" }
}

/// What a terminal shows: notes come before the result, and warnings after it.
fn as_shown(outcome: &Outcome) -> String {
    let (warnings, notes): (Vec<_>, Vec<_>) =
        outcome.stderr.split_inclusive('\n').partition(|line| line.starts_with("warning"));
    notes.concat() + &outcome.stdout + &warnings.concat()
}

/// Follows a page from top to bottom in a folder of its own, and gives its text with what the commands print.
fn replayed(page: &Page) -> String {
    let lab = Lab::empty();
    let mut fresh = String::new();
    for block in &page.blocks {
        let mut body = block.body.clone();
        match &block.treatment {
            Treatment::File(name) => lab.sandbox.write(name, &block.body),
            Treatment::Commands => {
                for line in block.commands() {
                    shell(&lab, page, &line);
                }
            }
            Treatment::ServiceCommands => {
                for line in block.commands() {
                    shell(&lab, page, &for_the_mock(&line));
                }
            }
            Treatment::Transcript => {
                assert!(body.starts_with("$ "), "a console block of {} has no command", page.path);
                body.clear();
                for line in block.body.lines().filter_map(|line| line.strip_prefix("$ ")) {
                    body += &format!("$ {line}\n{}", as_shown(&shell(&lab, page, line)));
                }
            }
            _ => {}
        }
        fresh += &format!("{}{body}{FENCE}\n", block.lead_in);
    }
    fresh + &page.ending
}

#[test]
#[cfg_attr(not(unix), ignore = "the manual's commands are for a POSIX shell")]
fn the_commands_run_and_print_what_the_pages_show() {
    std::thread::scope(|scope| {
        for page in Page::all() {
            if page.path != OPTIONS_PAGE {
                scope.spawn(move || assert_current(&page.path, &replayed(&page)));
            }
        }
    });
}

#[track_caller]
fn assert_paths_exist(page: &Page, code: &str) {
    for word in code.split_whitespace() {
        if FOLDERS.iter().any(|folder| word.starts_with(folder)) {
            assert!(project(word).exists(), "{} names {word}, which does not exist", page.path);
        }
    }
}

#[test]
fn commands_that_are_not_run_have_real_flags_and_scripts() {
    let sandbox = Sandbox::new();
    for page in Page::all() {
        let blocks = page.blocks.iter().filter(|block| block.treatment == Treatment::CommandsNotRun);
        for line in blocks.flat_map(|block| block.commands()) {
            assert_paths_exist(&page, &line);
            let through_cargo = line.strip_prefix("cargo run").and_then(|rest| rest.split(" -- ").nth(1));
            if let Some(arguments) = line.strip_prefix("cbqoa-compile ").or(through_cargo) {
                // The parser refuses a wrong flag or value before it comes to the last word.
                sandbox.ok(&format!("{arguments} --help"));
            }
        }
    }
}

#[test]
fn the_other_blocks_are_what_they_claim() {
    assert!(fs::read_to_string(project("src/lib.rs")).unwrap().contains(RUST_PAGE));
    for page in Page::all() {
        let path = &page.path;
        for (place, block) in page.blocks.iter().enumerate() {
            match &block.treatment {
                Treatment::Json => {
                    for value in serde_json::Deserializer::from_str(&block.body).into_iter::<Value>() {
                        assert!(value.is_ok(), "{path} has broken JSON: {value:?}");
                    }
                }
                Treatment::File(name) => {
                    let is_used = page.blocks[place + 1..].iter().any(|later| later.body.contains(name));
                    assert!(is_used, "no command of {path} uses {name}");
                }
                Treatment::Rust => assert_eq!(path, RUST_PAGE, "only one page's Rust is run"),
                Treatment::Text if path != OPTIONS_PAGE => {
                    assert!(!block.body.contains("cbqoa-compile "), "{path} has a command in a text block");
                }
                _ => {}
            }
        }
    }
}

#[test]
fn flags_and_paths_in_the_prose_exist() {
    let help = fs::read_to_string(project(OPTIONS_PAGE)).unwrap();
    let words_of = |text: &str| -> Vec<String> {
        text.split(|letter: char| !letter.is_alphanumeric() && letter != '-').map(String::from).collect()
    };
    let known = words_of(&help);
    for page in Page::all() {
        for code in page.prose().split('`').skip(1).step_by(2) {
            assert_paths_exist(&page, code);
            // The flags of another program come after its name.
            if code.starts_with("--") || code.starts_with("cbqoa-compile ") {
                for flag in words_of(code).iter().filter(|word| word.starts_with("--")) {
                    assert!(known.contains(flag), "{} names {flag}, which is no flag", page.path);
                }
            }
        }
    }
}

#[test]
fn links_lead_to_files_and_headings() {
    for page in Page::all() {
        for rest in page.prose().split("](").skip(1) {
            let link = rest.split_once(')').map_or(rest, |(link, _)| link);
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let here = Path::new(&page.path);
            let target = if file.is_empty() { here.to_owned() } else { here.with_file_name(file) };
            let target = target.to_str().unwrap();
            let exists = project(target).exists()
                && (anchor.is_empty() || Page::read(target).anchors().iter().any(|found| found == anchor));
            assert!(exists, "{} links to {link}, which does not exist", page.path);
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Page::read("README.md").prose();
    for page in Page::all().iter().filter(|page| page.path != "README.md") {
        assert!(readme.contains(&format!("]({})", page.path)), "the README has no link to {}", page.path);
    }
}

#[test]
fn the_option_reference_is_the_programs_help() {
    let sandbox = Sandbox::new();
    let help = sandbox.ok("--help").stdout;
    let mut page = format!(
        "# Options\n\nThis page is generated from `--help`.\n\n## cbqoa-compile\n\n```text\n{help}```\n"
    );
    for command in commands_in(&help) {
        let help = sandbox.ok(&format!("{command} --help")).stdout;
        assert!(help.contains("Example"), "the help of {command} has no example");
        page += &format!("\n## {command}\n\n```text\n{help}```\n");
    }
    assert_current(OPTIONS_PAGE, &page);
}

#[test]
fn the_schema_is_the_programs_own() {
    assert_current("docs/report.schema.json", &Sandbox::new().ok("schema").stdout);
}

#[test]
fn completions_and_man_pages_know_the_flags() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("completions bash").stdout.contains("--max-two-qubit-gates"));
    assert!(sandbox.ok("man").stdout.contains("max\\-two\\-qubit\\-gates"));
    assert!(sandbox.ok("man submit").stdout.contains("dry\\-run"));
}
