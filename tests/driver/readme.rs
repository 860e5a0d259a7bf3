//! Runs the `console` examples in the manual. A line that starts with `$ ` is a command, and the lines
//! after it are what it prints, on both streams.

use std::fs;
use std::path::Path;

use crate::support::Folder;

fn check_examples(page: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let text = fs::read_to_string(root.join(page)).expect("the page exists");
    let folder = Folder::with(&[]);
    std::os::unix::fs::symlink(root.join("examples"), folder.path("examples"))
        .expect("the folder is writable");
    let blocks = text.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
    let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(!examples.is_empty(), "{page} has no example");
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        assert_eq!(
            folder.shell(&format!("{{ {command}\n}} 2>&1")).stdout.trim_end(),
            shown.trim_end(),
            "{command}"
        );
    }
}

#[test]
fn the_readme_tells_the_truth() {
    check_examples("README.md");
}

#[test]
fn the_manual_tells_the_truth() {
    check_examples("docs/sanitiser.md");
    check_examples("docs/generator.md");
}

#[test]
fn the_tour_tells_the_truth_and_names_files_that_exist() {
    check_examples("docs/tour.md");
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let tour = fs::read_to_string(root.join("docs/tour.md")).expect("the page exists");
    let crates = ["src/", "dialects/", "core-ir/", "backends/"];
    let paths: Vec<&str> =
        tour.split('`').filter(|word| crates.iter().any(|start| word.starts_with(start))).collect();
    assert!(!paths.is_empty());
    for path in paths {
        assert!(root.join(path).exists(), "{path}");
    }
}
