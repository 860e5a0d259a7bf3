//! polyc where the machine offers next to nothing.

use crate::class::{Class, POLYC};

#[test]
fn a_program_runs_without_proc_or_tmp_and_leaves_no_file() {
    let class = Class::empty();
    class.write("three.mini", "fun main() int { print 6 * 7 endl; return 3; }");
    let bare = "bwrap --bind / / --tmpfs /proc --setenv TMPDIR /absent";
    // Some machines refuse bubblewrap its namespace.
    if !class.command("sh", &["-c", &format!("{bare} true")]).status().unwrap().success() {
        return;
    }
    assert_eq!(class.run("sh", &["-c", &format!("{bare} {POLYC} run three.mini")], 3), "42\n");
    assert_eq!(class.shell("ls -A"), "three.mini\n");
}
