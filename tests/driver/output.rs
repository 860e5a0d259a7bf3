//! Files and pipes that go wrong: one plain line, and nothing left half written.

use crate::support::{FACTORIAL, Folder, engines};

const CHATTY: &str = "fun main() int { while (true) { print 1 endl; } return 0; }";

fn folder() -> Folder {
    Folder::with(&[("fact.mini", FACTORIAL), ("old", "precious")])
}

#[test]
fn the_source_is_never_overwritten() {
    let folder = folder();
    folder.shell("cp fact.mini plain; ln fact.mini hard; ln -s fact.mini soft").succeeds();
    for options in
        ["fact.mini -o ./fact.mini", "fact.mini -o hard", "fact.mini -o soft", "plain", "- -o plain < plain"]
    {
        folder
            .shell(&format!("polyc --target=armv7 --lang=mini {options}"))
            .is_refused("overwrite the source");
    }
    assert_eq!([folder.read("fact.mini"), folder.read("plain")], [FACTORIAL; 2]);
}

#[test]
fn a_failed_build_leaves_the_old_output_alone() {
    let folder = folder();
    folder.shell("echo 'fun main(' | polyc --target=armv7 --lang=mini - -o old").gives(1, "");
    folder.shell("ulimit -f 1; polyc --target=armv7 fact.mini -o old").is_refused("cannot write `old`");
    assert_eq!((folder.read("old"), folder.listing()), ("precious".into(), "fact.mini old".into()));
}

#[test]
fn what_cannot_be_read_or_written_is_named() {
    let folder = folder();
    for (script, cause) in [
        ("polyc check gone.mini", "cannot read `gone.mini`: No such file"),
        ("mkdir folder.mini; polyc check folder.mini", "cannot read `folder.mini`: Is a directory"),
        ("polyc --emit=ir fact.mini -o no/where", "cannot write `no/where`"),
        ("polyc --emit=ir fact.mini -o .", "cannot write `.`"),
        ("polyc --emit=ir fact.mini -o /dev/full", "No space left"),
        ("polyc --emit=ir fact.mini > /dev/full", "No space left"),
        ("PATH=/nowhere polyc run --target=armv7 fact.mini", "qemu-user"),
    ] {
        folder.shell(script).is_refused(cause);
    }
    assert!(folder.shell("polyc check --lang=mini /dev/zero").gives(1, "").stderr.contains("limit"));
    folder.shell("polyc check --lang=decaf fact.mini 2> /dev/full").gives(1, "");
}

#[test]
fn a_closed_pipe_is_one_line() {
    let script = "polyc gen --lang=slp --size=3000 | true; exit $PIPESTATUS";
    folder().shell(script).is_refused("Broken pipe");
}

#[test]
fn a_program_stops_when_its_output_has_nowhere_to_go() {
    let folder = Folder::with(&[("chatty.mini", CHATTY)]);
    for engine in engines() {
        let run = format!("polyc run {} chatty.mini", engine.options().join(" "));
        assert_eq!(folder.shell(&format!("{run} | head -1; exit $PIPESTATUS")).gives(141, "1\n").stderr, "");
        let full = folder.shell(&format!("{run} > /dev/full"));
        assert_eq!(full.gives(70, "").stderr, "runtime error: cannot write the output\n");
    }
}
