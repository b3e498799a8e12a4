//! The manual against the program: its commands run, and its generated pages are current.

use std::fs;

use crate::support::{Sandbox, project};

/// Compares a generated file with `text`, or rewrites it under `INSTA_UPDATE=always`.
#[track_caller]
fn assert_current(path: &str, text: &str) {
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        fs::write(project(path), text).unwrap();
    }
    let stored = fs::read_to_string(project(path)).unwrap_or_default();
    assert!(stored == text, "{path} is out of date; run INSTA_UPDATE=always cargo test --test cli manual");
}

/// `page` with the output under each `$ cbqoa-compile` line of a `console` block replaced by what it prints now.
fn replayed(page: &str) -> String {
    let sandbox = Sandbox::new();
    let (mut fresh, mut in_console) = (String::new(), false);
    for line in page.lines() {
        let is_fence = line.starts_with("```");
        in_console = if is_fence { line == "```console" } else { in_console };
        if is_fence || !in_console || line.starts_with('$') {
            fresh += &format!("{line}\n");
        }
        if in_console && line.starts_with('$') {
            let arguments =
                line.strip_prefix("$ cbqoa-compile").or(line.strip_prefix("$ cargo run --release --"));
            let outcome = sandbox.ok(arguments.expect("a console block holds only this program's commands"));
            let (warnings, notes): (Vec<_>, Vec<_>) =
                outcome.stderr.split_inclusive('\n').partition(|line| line.starts_with("warning"));
            fresh += &(notes.concat() + &outcome.stdout + &warnings.concat());
        }
    }
    fresh
}

#[test]
fn the_pages_show_what_their_commands_print() {
    for path in ["README.md", "docs/tutorial.md", "docs/rivals.md"] {
        let page = fs::read_to_string(project(path)).unwrap();
        assert!(page.contains("```console\n$ "));
        assert_current(path, &replayed(&page));
    }
}

#[test]
fn the_option_reference_is_the_programs_help() {
    let sandbox = Sandbox::new();
    let help = sandbox.ok("--help").stdout;
    let listing = help.split("Commands:\n").nth(1).and_then(|rest| rest.split("\n\n").next()).unwrap();
    let commands = listing
        .lines()
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    let mut page = format!(
        "# Options\n\nThis page is generated from `--help`.\n\n## cbqoa-compile\n\n```text\n{help}```\n"
    );
    for command in commands {
        let help = sandbox.ok(&format!("{command} --help")).stdout;
        assert!(help.contains("Example"), "the help of {command} has no example");
        page += &format!("\n## {command}\n\n```text\n{help}```\n");
    }
    assert_current("docs/options.md", &page);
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

#[test]
fn links_between_pages_lead_somewhere() {
    let pages = fs::read_dir(project("docs")).unwrap().flatten().map(|entry| entry.path());
    for page in
        pages.filter(|path| path.extension().is_some_and(|end| end == "md")).chain([project("README.md")])
    {
        let text: String = fs::read_to_string(&page).unwrap().split("```").step_by(2).collect();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}
