//! Limits and isolation, under each kind of sandbox.

use std::ffi::OsString;
use std::fs;
use std::net::TcpListener;

use polyc_harness::{Call, Ending, Isolation, Limits, Outcome, Policy, Sandbox};

use crate::{LIMITS, sandboxes};

fn script(sandbox: &Sandbox, limits: &Limits, text: &str) -> Outcome {
    let folder = sandbox.folder().expect("a work folder");
    let command = ["bash", "-c", text].map(OsString::from);
    sandbox.run(&Call::new(&command, folder.path(), limits)).expect("a working sandbox")
}

fn assert_ends(limits: &Limits, text: &str, ending: &Ending) {
    for sandbox in sandboxes() {
        let outcome = script(&sandbox, limits, text);
        assert_eq!(
            &outcome.ending,
            ending,
            "{}: {}",
            sandbox.isolation(),
            String::from_utf8_lossy(&outcome.stderr)
        );
    }
}

/// Whether any process has this word in its command line.
fn is_running(marker: &str) -> bool {
    let command_lines = fs::read_dir("/proc")
        .expect("/proc")
        .flatten()
        .filter_map(|entry| fs::read(entry.path().join("cmdline")).ok());
    command_lines.into_iter().any(|line| String::from_utf8_lossy(&line).contains(marker))
}

#[test]
fn sleeping_and_spinning_both_time_out() {
    assert_ends(&Limits { seconds: 0.2, ..LIMITS }, "sleep 30", &Ending::OutOfTime);
    assert_ends(&Limits { cpu_seconds: 0.1, ..LIMITS }, "while :; do :; done", &Ending::OutOfTime);
}

#[test]
fn a_child_that_keeps_the_pipe_open_does_not_hold_up_the_step() {
    for sandbox in sandboxes() {
        let outcome = script(&sandbox, &LIMITS, "sleep 60 & echo done");
        assert_eq!((outcome.ending, &outcome.stdout[..]), (Ending::Exited(0), &b"done\n"[..]));
    }
}

#[test]
fn detached_children_survive_neither_an_exit_nor_a_time_out() {
    let marker = format!("59.{}", std::process::id());
    let detach = format!(
        "(setsid bash -c 'sleep {marker} & touch ready; wait' &); until test -e ready; do sleep 0.01; done"
    );
    for sandbox in sandboxes() {
        assert_eq!(script(&sandbox, &LIMITS, &detach).ending, Ending::Exited(0));
        assert_eq!(
            script(&sandbox, &Limits { seconds: 0.3, ..LIMITS }, &format!("{detach}; sleep 30")).ending,
            Ending::OutOfTime
        );
    }
    // Another test's thread may have claimed an orphan, and be in the middle of burying it.
    let gone = (0..100).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        !is_running(&marker)
    });
    assert!(gone);
}

#[test]
fn memory_counts_even_in_a_detached_child() {
    let hog = "(setsid dd if=/dev/zero of=/dev/null bs=64M count=5000 &); sleep 15";
    assert_ends(&Limits { memory_mb: 32, ..LIMITS }, hog, &Ending::OutOfMemory);
}

#[test]
fn output_is_cut_off_at_the_limit() {
    assert_ends(&LIMITS, "yes >&2", &Ending::TooMuchOutput);
    for sandbox in sandboxes() {
        let outcome = script(&sandbox, &LIMITS, "yes");
        assert_eq!((outcome.ending, outcome.stdout.len()), (Ending::TooMuchOutput, 64 << 10));
        assert_eq!(script(&sandbox, &LIMITS, "head -c 65536 /dev/zero").ending, Ending::Exited(0));
    }
}

#[test]
fn files_stop_growing_at_the_limit() {
    for sandbox in sandboxes() {
        let outcome = script(&sandbox, &LIMITS, "head -c 3000000 /dev/zero > big; wc -c < big");
        assert_eq!(outcome.stdout, b"1048576\n");
    }
}

#[test]
fn too_many_processes_end_the_step() {
    assert_ends(&LIMITS, "for i in {1..40}; do sleep 15 & done; wait", &Ending::TooManyProcesses);
}

#[test]
fn the_environment_is_clean_and_the_usual_devices_work() {
    for sandbox in sandboxes() {
        let text = r#"echo "[$CARGO_MANIFEST_DIR]" > /dev/stderr; cat /dev/stdin; test "$HOME" = "$PWD" && mktemp > /dev/null"#;
        let outcome = script(&sandbox, &LIMITS, text);
        assert_eq!(
            (outcome.ending, &outcome.stderr[..]),
            (Ending::Exited(0), &b"[]\n"[..]),
            "{}",
            sandbox.isolation()
        );
    }
}

#[test]
fn java_and_qemu_start_under_the_memory_limit() {
    for sandbox in sandboxes() {
        for command in ["qemu-arm --version", "java -version"] {
            if sandbox.try_tool(command.split(' ').next().unwrap().as_ref()).is_ok() {
                assert_eq!(script(&sandbox, &LIMITS, command).ending, Ending::Exited(0), "{command}");
            }
        }
    }
}

#[test]
fn bubblewrap_hides_the_network_and_all_but_shared_files() {
    let outside = tempfile::tempdir().unwrap();
    let (shared, hidden) = (outside.path().join("shared"), outside.path().join("shared/hidden"));
    fs::create_dir_all(&hidden).unwrap();
    for folder in [outside.path(), &shared, &hidden] {
        fs::write(folder.join("file"), format!("{}\n", folder.file_name().unwrap().display())).unwrap();
    }
    let policy = Policy {
        isolation: Some(Isolation::Bubblewrap),
        shared: vec![shared],
        hidden: vec![hidden],
        ..Policy::default()
    };
    let Ok(sandbox) = Sandbox::strict(policy) else {
        return eprintln!("skipped: bubblewrap does not work here");
    };

    let look = format!(
        "cd {}; cat file shared/file shared/hidden/file; echo x > shared/file || echo read-only",
        outside.path().display()
    );
    assert_eq!(String::from_utf8_lossy(&script(&sandbox, &LIMITS, &look).stdout), "shared\nread-only\n");

    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let connect = format!(": > /dev/tcp/127.0.0.1/{}", server.local_addr().unwrap().port());
    assert_eq!(script(&Sandbox::trusting().unwrap(), &LIMITS, &connect).ending, Ending::Exited(0));
    assert_eq!(script(&sandbox, &LIMITS, &connect).ending, Ending::Exited(1));
}

#[test]
fn a_work_folder_is_removed_however_deep_or_locked_and_links_are_not_followed() {
    let outside = tempfile::NamedTempFile::new().unwrap();
    let sandbox = Sandbox::trusting().unwrap();
    let folder = sandbox.folder().unwrap();
    let path = folder.path().to_owned();
    // Each round buries all that there is under 500 more levels.
    let nest = format!(
        "mkdir top; ln -s {} top/link; deep=$(printf 'a/%.0s' {{1..500}})
         for i in {{1..10}}; do mkdir -p new/$deep && mv top new/$deep && mv new top; done; chmod 0 top/a top",
        outside.path().display()
    );
    let command = ["bash", "-c", &nest].map(OsString::from);
    assert_eq!(sandbox.run(&Call::new(&command, &path, &LIMITS)).unwrap().ending, Ending::Exited(0));
    drop(folder);
    assert!(!path.exists() && outside.path().exists());
}
