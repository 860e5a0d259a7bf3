//! The gradebook, the platforms' formats and the pages.

use serde_json::{Value, json};

use crate::class::{CORRECT, Class};

#[test]
fn the_gradebook_holds_no_formula() {
    let class = Class::new();
    class
        .student("=1+1", CORRECT)
        .student("Zoë, \"Z\"", "exit 1")
        .edit("course.toml", "codegen", "@sum")
        .grade("");
    assert_eq!(
        class.read("out/gradebook.csv"),
        "\u{feff}id,score,max_score,provisional,'@sum\n'=1+1,10,10,0,10\n\"Zoë, \"\"Z\"\"\",0,10,0,0\n"
    );
}

#[test]
fn each_platform_gets_its_own_format() {
    let class = Class::new();
    class.student("half", r#"sed s/1/0/ "$1" > "$2""#).grade("");
    let gradescope = class.json("out/gradescope/half.json");
    assert_eq!(
        [&gradescope["score"], &gradescope["output_format"], &gradescope["test_output_format"]],
        [&json!(5.0), &json!("text"), &json!("text")]
    );
    let passed = json!({"name": "codegen/two", "number": "1.2", "score": 5.0, "max_score": 5.0, "status": "passed", "output": "passed", "visibility": "visible"});
    assert_eq!(gradescope["tests"][1], passed);

    let prairielearn = class.json("out/prairielearn/half.json");
    assert_eq!([&prairielearn["gradable"], &prairielearn["score"]], [&json!(true), &json!(0.5)]);
    assert_eq!(
        prairielearn["tests"][1],
        json!({"name": "codegen/two", "points": 5.0, "max_points": 5.0, "output": "passed"})
    );

    let autolab: Value =
        serde_json::from_str(class.read("out/autolab/half.txt").lines().last().unwrap()).unwrap();
    assert_eq!(autolab, json!({"scores": {"codegen": 5.0}}));
}

#[test]
fn autolab_finds_no_colon_within_a_groups_name() {
    let class = Class::new();
    class.edit("course.toml", "codegen", "part 1: code").student("s", CORRECT).grade("");
    let report = class.read("out/autolab/s.txt");
    let line = report.lines().last().unwrap();
    assert_eq!(line.matches(':').count(), 2, "{line}");
    assert_eq!(serde_json::from_str::<Value>(line).unwrap(), json!({"scores": {"part 1: code": 10.0}}));
}

#[test]
fn in_a_browser_the_pages_show_students_text_as_text() {
    let class = Class::new();
    let id = "<img src=x>";
    class
        .student("correct", CORRECT)
        .student(id, r#"echo "echo '</pre><script>document.body.remove()</script>'" > "$2""#)
        .grade("");
    for (page, cells) in [("report.html".to_owned(), 2), (format!("feedback/{id}.html"), 0)] {
        let profile = format!("--user-data-dir={}", class.path("browser").display());
        let quiet = [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--no-first-run",
            "--disable-quic",
            "--host-resolver-rules=MAP * ~NOTFOUND",
        ];
        let mut chromium = class.command("chromium", &["--headless", "--disable-gpu", &profile]);
        chromium.args(quiet).args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
        let dom =
            chromium.arg("--dump-dom").arg(class.path("out").join(page)).output().expect("chromium").stdout;
        let dom = String::from_utf8(dom).unwrap();
        assert!(dom.contains("&lt;/pre&gt;&lt;script&gt;") && dom.contains("&lt;img src=x&gt;"), "{dom}");
        assert!(!dom.contains("<script") && !dom.contains("<img"));
        assert_eq!(dom.matches(r#"<td class="wrong-output">"#).count(), cells);
    }
}
