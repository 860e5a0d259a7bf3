//! From a learning platform's download to the file that goes back to it.

use crate::class::{CORRECT, Class, HALF_RIGHT, assert_holds};

/// The folders `good` and `half` hold a project each, for packing as the platforms do.
fn class_with_projects() -> Class {
    let class = Class::new();
    class.script("good/mycc", CORRECT).script("half/mycc", HALF_RIGHT).write("paper/report.txt", "words");
    class
}

const CANVAS_ROSTER: &str = "\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (70),Project (71),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,20.00,(read only)
\"A, A\",101,s1,a,One,4.00,,80
\"B, B\",102,s2,b,One,3.00,,60
\"C, C\",103,s3,c,One,,,
\"D, D\",104,s4,d,One,,,
\"E, E\",105,s5,e,One,,,
\"F, F\",106,s6,f,One,,,
\"G, G\",107,s7,g,One,,EX,
";

fn canvas_class() -> Class {
    let class = class_with_projects();
    class.write("roster.csv", CANVAS_ROSTER).shell(
        "mkdir submissions; cd submissions
         zip -qj aa_101_9001_project.zip ../half/mycc
         zip -qj aa_101_9002_project-1.zip ../good/mycc
         tar czf bb_LATE_102_9003_project.tar-1.gz -C .. half
         zip -qj cc_103_9004_project.zip ../good/mycc
         zip -qj cc_103_9005_report.zip ../paper/report.txt
         cp ../good/mycc dd_104_9006_mycc-2
         cp ../paper/report.txt dd_104_9007_README.txt
         echo '<p>a link</p>' > ee_105_link.html
         zip -qr ../download.zip .",
    );
    class
}

#[test]
fn canvas_gets_one_row_for_each_student_in_its_own_column_and_scale() {
    let class = canvas_class();
    for download in ["submissions", "download.zip"] {
        let line = format!("grade course.toml {download} --from canvas --roster roster.csv --out out");
        let printed = class.polyc(&line, 0);
        assert_eq!(class.scores(), "101=10 102=5 103=10 104=10 105=0 106=0 107=0");
        assert_eq!(
            class.read("out/canvas.csv"),
            "Student,ID,SIS User ID,SIS Login ID,Section,Project (71)\n\
             Points Possible,,,,,20\n\
             \"A, A\",101,s1,a,One,20\n\
             \"B, B\",102,s2,b,One,10\n\
             \"C, C\",103,s3,c,One,20\n\
             \"D, D\",104,s4,d,One,20\n\
             \"E, E\",105,s5,e,One,0\n\
             \"F, F\",106,s6,f,One,0\n\
             \"G, G\",107,s7,g,One,EX\n"
        );
        assert_holds(
            &printed,
            &["101 handed in project.zip more than once", "102 is late", "105 handed in text"],
        );
        assert_holds(&class.read("out/gradebook.csv"), &["106,0,10,0,0,\"F, F\",no submission"]);
    }
}

#[test]
fn a_roster_from_a_spreadsheet_goes_back_in_the_platforms_own_spelling() {
    let class = canvas_class();
    class.write("roster.csv", "student;id;project（71）\npoints possible;;20,5\nA;101;\nF;106;3,5\n");
    class.grade("--from canvas --roster roster.csv");
    let start = "Student,ID,SIS User ID,SIS Login ID,Section,project (71)\n\
                 Points Possible,,,,,20.5\nA,101,,,,20.5\nF,106,,,,3.5\n";
    assert!(class.read("out/canvas.csv").starts_with(start), "{}", class.read("out/canvas.csv"));
}

#[test]
fn a_download_draws_a_warning_without_from_and_an_error_with_the_wrong_one() {
    let class = canvas_class();
    assert_holds(&class.grade(""), &["looks like a download from Canvas", "--from canvas"]);
    let printed = class.polyc("grade course.toml submissions --from moodle --out out", 2);
    assert_holds(&printed, &["does not look like a download from Moodle; try `--from canvas`"]);
}

#[test]
fn a_student_who_is_not_on_the_roster_is_graded_and_named() {
    let class = canvas_class();
    class.edit("roster.csv", "\"C, C\",103,s3,c,One,,,\n", "");
    assert_holds(
        &class.grade("--from canvas --roster roster.csv"),
        &["103 is graded, but not in roster.csv"],
    );
    assert_holds(&class.read("out/canvas.csv"), &["cc,103,,,,20\n"]);
}

#[test]
fn a_score_that_is_not_final_reaches_no_platform() {
    let class = canvas_class();
    class.edit("course.toml", "\"sh\"", "\"no-such-emulator\"");
    assert_holds(&class.grade("--from canvas --roster roster.csv"), &["no final score"]);
    assert_holds(&class.read("out/canvas.csv"), &["\"A, A\",101,s1,a,One,\n"]);
    let gradescope = class.json("out/gradescope/101.json");
    assert!(gradescope["score"] == 0.0 && gradescope["extra_data"]["final"] == false, "{gradescope}");
    assert!(gradescope["tests"][0].get("score").is_none());
    assert_eq!(class.json("out/prairielearn/101.json")["gradable"], false);
    assert!(!class.read("out/autolab/101.txt").contains("scores"));
}

#[test]
fn moodle_gets_its_worksheet_back_with_grades_and_comments() {
    let class = class_with_projects();
    class.append("course.toml", "[late]\npercent_per_day = 10\n").write(
        "worksheet.csv",
        "\u{feff}Identifier,\"Full name\",Status,Grade,\"Maximum Grade\",\"Last modified (grade)\",\"Feedback comments\"\n\
         \"Participant 201\",\"A A\",\"Submitted for grading\",,10.00,-,\n\
         \"Participant 202\",\"B Å\",\"Submitted for grading - 1 day 2 hours late\",,10.00,-,\n\
         \"Participant 203\",\"C C\",\"No submission\",,10.00,-,\n",
    );
    class.shell(
        "mkdir -p submissions/{'A A_201_assignsubmission_file_','B Å_202_assignsubmission_'{file,onlinetext}}
         zip -qr 'submissions/A A_201_assignsubmission_file_/p.zip' half
         cp good/mycc 'submissions/B Å_202_assignsubmission_file'
         echo hello > 'submissions/B Å_202_assignsubmission_onlinetext/onlinetext.html'",
    );
    class.grade("--from moodle --roster worksheet.csv");
    assert_eq!(
        class.read("out/moodle.csv"),
        "Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments\n\
         Participant 201,A A,Submitted for grading,5,10.00,-,5 of 10 points.\n\
         Participant 202,B Å,Submitted for grading - 1 day 2 hours late,8,10.00,-,10 of 10 points. \
         Late by 2 days: 20% of the points earned is taken off. The score is therefore 8.\n\
         Participant 203,C C,No submission,0,10.00,-,0 of 10 points. Nothing was handed in.\n"
    );
}

#[test]
fn on_gradescope_each_partner_gets_a_row_and_only_the_newest_submission_counts() {
    let class = class_with_projects();
    let record = |number: u32, time: &str, ids: &[&str]| {
        let submitter =
            |id: &&str| format!("  - :name: Student {id}\n    :sid: '{id}'\n    :email: {id}@example.edu\n");
        let submitters: String = ids.iter().map(submitter).collect();
        format!("submission_{number}:\n  :submitters:\n{submitters}  :created_at: {time}\n")
    };
    let records = [
        record(98, "2026-11-30 10:00:00.000000000 Z", &["03"]),
        record(99, "2026-12-01 10:00:00.000000000 Z", &["01", "02"]),
        record(100, "2026-12-02 08:30:00.000000000 Z", &["03"]),
    ];
    class.write("submissions/submission_metadata.yml", format!("---\n{}", records.concat()));
    class.shell("cp -r half submissions/submission_98; cp -r half submissions/submission_99; cp -r good submissions/submission_100");
    class.append("course.toml", "[late]\ndue = 2026-12-01T23:59:00-08:00\npercent_per_day = 25\n");

    assert_holds(&class.grade("--from gradescope"), &["03 is in submission_98 and in a newer submission"]);
    assert_eq!(class.scores(), "01=5 02=5 03=7.5");

    class.polyc("course unpack course.toml submissions --from gradescope --out sources", 0);
    assert_eq!(class.shell("cd sources; find . -type f | sort"), "./01+02/mycc\n./03/mycc\n");
}
