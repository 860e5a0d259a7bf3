//! Lateness, and a regrade of one student.

use crate::class::{CORRECT, Class, HALF_RIGHT, assert_holds};

#[test]
fn each_day_begun_costs_its_percentage_up_to_the_most() {
    let class = Class::new();
    class.append(
        "course.toml",
        "[late]\ndue = 2026-12-01T23:59:00+01:00\npercent_per_day = 10\nmost_percent = 30\ngrace_minutes = 15\n\
         extensions = { extended = 2026-12-04T23:59:00+01:00 }\n",
    );
    let times = [
        ("early", "2026-12-01 23:59"),
        ("extended", "2026-12-05 12:00"),
        ("grace", "2026-12-02 00:14"),
        ("last", "2026-12-20 09:00"),
        ("minute", "2026-12-02 00:15"),
        ("zoned", "2026-12-02T23:30:00Z"),
    ];
    class.write("roster.csv", "id,submitted\n");
    for (id, time) in times {
        class.student(id, CORRECT).append("roster.csv", &format!("{id},{time}\n"));
    }
    class.grade("--roster roster.csv");
    assert_eq!(class.scores(), "early=10 extended=9 grace=10 last=7 minute=9 zoned=8");
    assert_holds(&class.grade(""), &["taken to be on time"]);
}

#[test]
fn a_regrade_of_one_student_keeps_the_class_and_its_adjustments() {
    let class = Class::new();
    class.student("a", HALF_RIGHT).student("b", HALF_RIGHT).student("c", HALF_RIGHT);
    class.write("adjust.csv", "id,points,reason\na,-1,style\nc,1,bonus\n").grade("--adjust adjust.csv");

    class.student("a", CORRECT).student("b", CORRECT).grade("--student a");
    assert_eq!(class.scores(), "a=9 b=5 c=6");
    class.polyc("grade course.toml submissions/b --single --out out", 0);
    assert_eq!(class.scores(), "a=9 b=10 c=6");
    class
        .script("by-mail/mycc", CORRECT)
        .polyc("grade course.toml by-mail --single --student c --out out", 0);
    assert_eq!(class.scores(), "a=9 b=10 c=11");

    assert_holds(&class.grade(""), &["the last run's adjustments are gone"]);
}

#[test]
fn a_regrade_on_other_tests_is_refused_and_changes_nothing() {
    let class = Class::new();
    class.student("a", CORRECT).student("b", HALF_RIGHT).grade("");
    class.test("run/two", "echo 3", "3\n");
    let printed = class.polyc("grade course.toml submissions --student a --out out", 2);
    assert_holds(&printed, &["was graded on other tests or points"]);
    assert_eq!(class.scores(), "a=10 b=5");
}
