//! Rosters and adjustments, as spreadsheets save them.

use crate::class::{Class, HALF_RIGHT, assert_holds};

fn class() -> Class {
    let class = Class::new();
    class.student("007", HALF_RIGHT).student("ab", HALF_RIGHT);
    class
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    let ways: [Vec<u8>; 8] = [
        "id,points,reason\n007,1.5,déjà corrigé\nab,-2,style\n".into(),
        "\u{feff}ID,Points,Reason\r\n007,1.5,déjà corrigé\r\nAB,-2,style\r\n,,\r\n".into(),
        "sep=;\nid;points;reason\n7;1,5;déjà corrigé\nab;\u{2212}2;style".into(),
        "Project 3,,\n\nreason,id,points\n\"déjà corrigé\",=\"007\",\"1,5\"\nstyle, ab ,(2)\n".into(),
        "id,points,reason\r7.0,+1.50,déjà corrigé\rab,-2,style\r".into(),
        "id,points,reason,,\n'007,1.5,déjà corrigé,,\nid,points,reason,,\nab,-2,style,,\n".into(),
        b"id;points;reason\r\n007;1,5;d\xe9j\xe0 corrig\xe9\r\nab;-2;style\r\n".into(),
        utf16("id\tpoints\treason\r\n007\t1,5\tdéjà corrigé\r\nab\t-2\tstyle\r\n"),
    ];
    let class = class();
    for file in ways {
        class.write("adjust.csv", &file).grade("--adjust adjust.csv");
        assert_eq!(class.scores(), "007=6.5 ab=3", "{}", String::from_utf8_lossy(&file));
        assert_holds(&class.read("out/feedback/007.txt"), &["Adjusted by +1.5: déjà corrigé"]);
    }
}

#[test]
fn what_could_move_marks_by_a_guess_stops_the_run_and_names_its_line() {
    let mistakes = [
        ("id,points,reason\nab,1,x\nzz,1,x\n", "adjust.csv:3: no student of this class has the id `zz`"),
        ("id,points,reason\n\nab,one,x\n", "adjust.csv:3: `one` under `points` is not a number"),
        ("id,points,reason\nab,1,5,x\n", "adjust.csv:2: this row has more cells than the header"),
        ("id,points,reason\nab,1,5\n", "is a decimal comma missing its quotation marks?"),
        ("id;points;reason\nab;1.000;x\n", "could be thousands or a fraction"),
        ("id,points,reason\nab,1,x\nAB,1,x\n", "adjust.csv:3: this row repeats an earlier one"),
        ("id,points,reason\n1.2E+08,1,x\n", "has been formatted as a number"),
        ("id,points,reason\n,1,x\n", "this row has no `id`"),
        ("id,points,reason\nab,1,\"x\n007,2,y\n", "a quotation mark is not closed"),
        ("id,points,points,reason\nab,1,2,x\n", "has 2 columns called `points`"),
        ("student,bonus\nab,1\n", "has no header row with the columns `id`, `points`, `reason`"),
        ("PK\x03\x04", "is a workbook: save it as CSV"),
    ];
    let class = class();
    for (file, message) in mistakes {
        let printed = class
            .write("adjust.csv", file)
            .polyc("grade course.toml submissions --out out --adjust adjust.csv", 2);
        assert_holds(&printed, &[message]);
        assert!(!class.path("out").exists());
    }
}

#[test]
fn a_roster_neither_drops_nor_doubles_anyone_in_silence() {
    let class = class();
    class.write("roster.csv", "Name;SID\nFirst;7\nSecond;AB\nThird;c\nSecond;AB\n");
    assert_holds(&class.grade("--roster roster.csv"), &["roster.csv:5: AB is listed again, and counts once"]);
    assert_eq!(class.scores(), "007=5 ab=5 c=0");

    let refused = |roster: &str| {
        class
            .write("roster.csv", roster)
            .polyc("grade course.toml submissions --out out --roster roster.csv", 2)
    };
    assert_holds(&refused("name,id\nFirst,ab\nSecond,ab\n"), &["First and Second both have the id ab"]);
    assert_holds(&refused("name,id\nFirst,x\n"), &["is it this class's?"]);
}
