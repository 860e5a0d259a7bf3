//! What users stored with a release must open whole in every later one. `tests/stored` holds such files.

use std::fs;

use serde_json::Value;

use crate::class::{Class, POLYC, assert_holds};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn copy_of(folder: &str) -> Class {
    let class = Class::empty();
    class.run("cp", &["-r", &format!("{ROOT}/tests/stored/{folder}/."), "."], 0);
    class
}

/// Every key and value of `old` is in `new`, which may have further keys.
#[track_caller]
fn assert_kept(old: &Value, new: &Value, ignored: &[&str]) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old.iter().filter(|(key, _)| !ignored.contains(&key.as_str())) {
                assert_kept(value, new.get(key).unwrap_or_else(|| panic!("`{key}` is lost")), ignored);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (old, new) in old.iter().zip(new) {
                assert_kept(old, new, ignored);
            }
        }
        _ => assert_eq!(old, new),
    }
}

#[test]
fn a_course_file_gives_the_same_verdicts_and_scores() {
    let class = copy_of("course");
    class.grade("");
    assert_kept(
        &class.json("whole/results.json"),
        &class.json("out/results.json"),
        &["isolation", "command"],
    );
}

#[test]
fn a_journal_spares_every_test() {
    let class = copy_of("course");
    class.shell("mkdir out; cp whole/journal.jsonl out");
    assert_holds(&class.grade(""), &["15 results came from the journal"]);
    assert_kept(&class.json("whole/results.json"), &class.json("out/results.json"), &["isolation"]);
}

#[test]
fn shards_merge_with_each_other_and_with_new_ones() {
    let class = copy_of("course");
    class.polyc("merge shard1 shard2 --out out", 0);
    assert_kept(&class.json("whole/results.json"), &class.json("out/results.json"), &[]);

    class.polyc("grade course.toml submissions --shard 2/2 --out new", 0);
    class.polyc("merge shard1 new --out out", 0);
    assert_eq!(class.read("out/gradebook.csv"), class.read("whole/gradebook.csv"));
}

#[test]
fn results_take_a_regrade_of_one_student() {
    let class = copy_of("course");
    class.shell("mkdir out; cp whole/results.json out; cp submissions/correct/* submissions/wrong");
    class.grade("--student wrong");
    assert_eq!(class.scores(), "correct=15 helped=15 refuses=5 unbuilt=0 wrong=15");
}

#[test]
fn each_presets_course_file_is_still_sound() {
    for preset in ["mini", "minic", "fdmj", "decaf", "psu"] {
        let class = Class::empty();
        class.polyc(&format!("course init {preset}"), 0);
        class.run("cp", &[&format!("{ROOT}/tests/stored/presets/{preset}.toml"), "course.toml"], 0);
        assert_holds(&class.polyc("course check", 0), &["the course is ready"]);
    }
}

/// A course that has pinned nothing is marked against polyc's own code, so that must not gain much.
#[test]
fn the_pace_of_a_course_without_pins_stays_within_a_tenth() {
    let class = copy_of("pace");
    class.grade("");
    let paces = |file: &str| -> Vec<f64> {
        let tests = class.json(file)["submissions"][0]["tests"].take();
        tests
            .as_array()
            .unwrap()
            .iter()
            .map(|test| test["reference_instructions"].as_f64().unwrap())
            .collect()
    };
    let (old, new) = (paces("results.json"), paces("out/results.json"));
    assert_eq!(old.len(), new.len());
    for (old, new) in old.into_iter().zip(new) {
        assert!((0.9..=1.1).contains(&(new / old)), "the pace has moved from {old} to {new}");
    }
}

#[test]
fn ir_text_prints_as_it_was_and_runs_as_its_source_does() {
    let class = copy_of("ir");
    let mut checked = 0;
    for entry in fs::read_dir(class.path("")).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let (example, _level) = file.split_once('-').unwrap();
        assert_eq!(class.polyc(&format!("-O0 --emit=ir {file}"), 0), class.read(&file), "{file}");

        let expected = fs::read_to_string(format!("{ROOT}/examples/{example}.out")).unwrap();
        let output = class.command(POLYC, &["run", "--backend=interp", &file]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{file}");
        checked += 1;
    }
    assert_eq!(checked, 10);
}
