//! One `[[group]]` of a course file: tests of one kind, taken through one recipe.

use std::path::{Path, PathBuf};

use polyc_harness::{Case, Conventions, Engine, ErrorDetail, Kind, Language, Limits, Placeholder};
use polyc_harness::{Recipe, Refusal, Rules, Template};
use toml::Spanned;

use super::file::{GroupTable, RefusalKey};
use super::{HandedIn, Mistake, Speed, Visibility, is_within, locate, starting_folders};

/// The most sound programs that a `reject` group tries. They only have to tell a compiler from a stub.
const MOST_CONTROLS: usize = 8;

pub(crate) struct Group {
    pub(crate) name: String,
    pub(crate) language: Language,
    pub(crate) kind: Kind,
    pub(crate) points: f64,
    pub(crate) visibility: Visibility,
    pub(crate) limits: Limits,
    pub(crate) recipe: Recipe,
    pub(crate) conventions: Conventions,
    pub(crate) work: Work,
    /// Sound programs, which a compiler must accept for its refusals to count.
    pub(crate) controls: Vec<Case>,
    /// Whether a submission may replace its commands.
    pub(crate) overridable: bool,
    pub(crate) copy_submission: bool,
    /// The folders of that copy in which steps may start, likeliest first.
    pub(crate) start_in: Vec<PathBuf>,
    /// The scale for speed, and the engine whose code sets the pace.
    pub(crate) speed: Option<(Speed, Engine)>,
}

/// What the student wrote, and so what the group's tests are.
pub(crate) enum Work {
    /// A compiler. Each test is a program of the course's, with a weight.
    Compiler(Vec<(Case, f64)>),
    /// A program in the dialect. Each test is an input of the course's, with a weight.
    Program(Vec<(Case, f64)>),
    /// Test programs, which polyc judges.
    HandedIn(HandedIn),
}

impl Group {
    /// The groups that are visible by the time `most` are.
    pub(super) fn validate_all(
        tables: Vec<Spanned<GroupTable>>,
        folder: &Path,
        limits: Limits,
        most: Visibility,
    ) -> Result<Vec<Group>, Mistake> {
        refuse_hidden_controls(&tables, folder)?;
        let mut groups: Vec<Group> = Vec::new();
        for table in tables.into_iter().map(Spanned::into_inner).filter(|table| table.visibility <= most) {
            if groups.iter().any(|group| group.name == *table.name.get_ref()) {
                return Err(Mistake::at(&table.name, "an earlier group has this name"));
            }
            groups.push(Group::validate(table, folder, limits)?);
        }
        match (groups.is_empty(), most) {
            (true, Visibility::Hidden) => Err(Mistake::at_start("the course has no [[group]] of tests")),
            (true, _) => Err(Mistake::at_start("the course has no visible [[group]] of tests")),
            (false, _) => Ok(groups),
        }
    }

    fn validate(table: GroupTable, folder: &Path, limits: Limits) -> Result<Group, Mistake> {
        let kind = kind(&table)?;
        let (work, recipe) = match (&table.handed_in, &table.program) {
            (Some(handed_in), _) => handed_in_work(&table, handed_in, kind)?,
            (None, Some(program)) => program_work(&table, program, folder, kind)?,
            (None, None) => {
                (Work::Compiler(cases(&table, folder, kind, &extensions(&table))?), recipe(&table, kind)?)
            }
        };
        if let Some(start_in) = table.start_in.as_ref().filter(|_| !table.copy_submission) {
            return Err(Mistake::at(start_in, "`start_in` needs `copy_submission = true`"));
        }
        Ok(Group {
            language: table.lang,
            kind,
            points: table.points.0,
            visibility: table.visibility,
            limits: table.limits.over(limits),
            speed: table.speed.as_ref().map(|speed| validate_speed(speed, &recipe)).transpose()?,
            overridable: table.overridable && matches!(work, Work::Compiler(_)),
            copy_submission: table.copy_submission,
            start_in: starting_folders(table.start_in.as_ref())?,
            conventions: conventions(&table),
            controls: controls(&table, folder, kind)?,
            name: table.name.into_inner(),
            recipe,
            work,
        })
    }

    /// The course's own cases, each with its weight.
    pub(crate) fn cases(&self) -> &[(Case, f64)] {
        match &self.work {
            Work::Compiler(cases) | Work::Program(cases) => cases,
            Work::HandedIn(_) => &[],
        }
    }
}

fn kind(table: &GroupTable) -> Result<Kind, Mistake> {
    match (table.kind, &table.tests) {
        (Some(kind), _) => Ok(kind),
        (None, Some(tests)) if table.program.is_none() => {
            let folder = tests.get_ref().file_name().unwrap_or_default().to_string_lossy();
            folder.parse().map_err(|error| {
                Mistake::at(tests, format!("the folder's name is the kind, unless `kind` is set: {error}"))
            })
        }
        (None, _) => Ok(Kind::Run),
    }
}

fn extensions(table: &GroupTable) -> Vec<&str> {
    match &table.extensions {
        Some(given) if !given.is_empty() => {
            given.iter().map(|ending| ending.trim_start_matches('.')).collect()
        }
        _ => table.lang.extensions().to_vec(),
    }
}

fn controls(table: &GroupTable, folder: &Path, kind: Kind) -> Result<Vec<Case>, Mistake> {
    let Some(first) = table.must_accept.first() else { return Ok(Vec::new()) };
    if kind != Kind::Reject || table.compile.is_none() {
        return Err(Mistake::at(
            first,
            "`must_accept` belongs to a group that gives `reject` tests to a compiler",
        ));
    }
    let mut sound = Vec::new();
    for path in &table.must_accept {
        let found = Case::in_folder(&locate(folder, path)?, table.lang, Kind::Accept, &extensions(table));
        sound.extend(found.map_err(|error| Mistake::at(path, error))?);
    }
    if sound.is_empty() {
        return Err(Mistake::at(first, "these folders hold no program"));
    }
    let stride = sound.len().div_ceil(MOST_CONTROLS);
    Ok(sound.into_iter().step_by(stride).collect())
}

/// A group's controls go into the students' kit with it, so they must be no more secret than it is.
fn refuse_hidden_controls(tables: &[Spanned<GroupTable>], folder: &Path) -> Result<(), Mistake> {
    let real = |path: &Spanned<PathBuf>| folder.join(path.get_ref()).canonicalize().ok();
    for table in tables.iter().map(Spanned::get_ref) {
        for path in table.must_accept.iter().filter(|path| real(path).is_some()) {
            let owners = tables
                .iter()
                .map(Spanned::get_ref)
                .filter(|other| other.tests.as_ref().and_then(real) == real(path));
            if owners.map(|owner| owner.visibility).min() > Some(table.visibility) {
                return Err(Mistake::at(
                    path,
                    "these tests are more hidden than this group, and it would give them away",
                ));
            }
        }
    }
    Ok(())
}

fn cases(
    table: &GroupTable,
    folder: &Path,
    kind: Kind,
    extensions: &[&str],
) -> Result<Vec<(Case, f64)>, Mistake> {
    let tests =
        table.tests.as_ref().ok_or_else(|| Mistake::at(&table.name, "this group needs `tests`, a folder"))?;
    let cases = Case::in_folder(&locate(folder, tests)?, table.lang, kind, extensions)
        .map_err(|error| Mistake::at(tests, error))?;
    if cases.is_empty() {
        return Err(Mistake::at(tests, format!("this folder holds no .{} file", extensions[0])));
    }
    if let Some((name, weight)) =
        table.weights.iter().find(|(name, _)| !cases.iter().any(|case| case.name == **name))
    {
        return Err(Mistake::at(weight, format!("this group has no test called `{name}`")));
    }
    let weight = |case: &Case| table.weights.get(&case.name).map_or(1.0, |weight| weight.get_ref().0);
    if cases.iter().all(|case| weight(case) == 0.0) {
        return Err(Mistake::at(tests, "every test here has a weight of 0"));
    }
    let weights: Vec<f64> = cases.iter().map(weight).collect();
    Ok(cases.into_iter().zip(weights).collect())
}

fn recipe(table: &GroupTable, kind: Kind) -> Result<Recipe, Mistake> {
    let later_step = [&table.assemble, &table.link, &table.run].into_iter().flatten().next();
    match later_step {
        _ if kind.is_executed() && table.run.is_none() => {
            return Err(Mistake::at(&table.name, format!("a group of `{kind}` tests needs a `run` command")));
        }
        _ if kind.is_executed() => {}
        _ if table.compile.is_none() => {
            return Err(Mistake::at(&table.name, "this group needs a `compile` command"));
        }
        Some(step) if kind != Kind::Accept || table.run.is_some() => {
            let step = table.run.as_ref().unwrap_or(step);
            return Err(Mistake::at(step, format!("`{kind}` tests never reach this step")));
        }
        _ => {}
    }
    let step = |command: &Option<Spanned<Template>>| {
        let Some(command) = command else { return Ok(None) };
        check_placeholders(command.get_ref(), table.product.is_some())
            .map_err(|message| Mistake::at(command, message))?;
        Ok(Some(command.get_ref().clone()))
    };
    Ok(Recipe {
        compile: step(&table.compile)?,
        product: table
            .product
            .as_ref()
            .map(|product| validate_product(product, later_step.is_some()))
            .transpose()?,
        assemble: step(&table.assemble)?,
        link: step(&table.link)?,
        run: step(&table.run)?,
        rules: rules(table)?,
    })
}

fn rules(table: &GroupTable) -> Result<Rules, Mistake> {
    if let Some(detail) = table.error_detail.as_ref().filter(|detail| *detail.get_ref() == ErrorDetail::Codes)
    {
        return Err(Mistake::at(detail, "error codes are polyc's own: compare by `line` or `text`"));
    }
    Ok(Rules {
        comparison: table.r#match,
        check_exit: table.check_exit.unwrap_or(true),
        banner_end: table.banner_end.clone(),
        refusal: match table.refusal {
            RefusalKey::Status1 => Refusal::Status1,
            RefusalKey::AnyStatus | RefusalKey::StatusOrMessage => Refusal::AnyStatus,
            RefusalKey::Message => Refusal::Message,
        },
        error_detail: table.error_detail.as_ref().map(|detail| *detail.get_ref()).unwrap_or_default(),
        error_pattern: table.error_pattern.clone(),
        line_pattern: table.line_pattern.clone(),
        crash_pattern: table.crash_pattern.clone(),
        polyc_promises: false,
    })
}

fn conventions(table: &GroupTable) -> Conventions {
    let mut conventions = Conventions::default();
    conventions.hide_names = table.hide_names;
    conventions.ignore_blank_lines = table.ignore_blank_lines;
    conventions.rewrites = table.rewrite.clone();
    conventions.status_or_message = table.refusal == RefusalKey::StatusOrMessage;
    conventions.refusal_exception = table.refusal_exception.clone();
    conventions
}

pub(super) fn check_placeholders(command: &Template, has_product: bool) -> Result<(), String> {
    if command.mentions(Placeholder::Product) && !has_product {
        return Err("{product} means nothing unless the group sets `product`".to_owned());
    }
    Ok(())
}

/// The harness may write this file, so it must lie directly in the work folder.
fn validate_product(product: &Spanned<String>, is_used: bool) -> Result<String, Mistake> {
    let name = product.get_ref().trim_start_matches("{work}/");
    if !is_used {
        return Err(Mistake::at(product, "no later step would use this file"));
    }
    if name.is_empty() || name.replace("{name}", "").contains(['/', '{', '\0']) {
        return Err(Mistake::at(product, "`product` is a file's name, such as `{name}.ll`"));
    }
    Ok(name.to_owned())
}

fn validate_speed(speed: &Spanned<Speed>, recipe: &Recipe) -> Result<(Speed, Engine), Mistake> {
    let scale = *speed.get_ref();
    if !(scale.full > 0.0 && scale.none > scale.full && scale.none.is_finite()) {
        return Err(Mistake::at(speed, "`full` must be above 0, and `none` above `full`"));
    }
    let emulator = recipe.run.as_ref().map(|run| &*run.words()[0]);
    let engine = [Engine::Armv7, Engine::Aarch64].into_iter().find(|engine| engine.emulator() == emulator);
    let engine = engine.ok_or_else(|| {
        Mistake::at(speed, "to count instructions, `run` must start with qemu-arm or qemu-aarch64")
    })?;
    Ok((scale, engine))
}

fn program_work(
    table: &GroupTable,
    program: &Spanned<String>,
    folder: &Path,
    kind: Kind,
) -> Result<(Work, Recipe), Mistake> {
    refuse_commands(table, "program")?;
    if !is_within(Path::new(program.get_ref())) || !kind.is_executed() {
        return Err(Mistake::at(program, "`program` is a path within the submission, and is run"));
    }
    let inputs = cases(table, folder, kind, &["in"])?;
    if let Some((case, _)) = inputs.iter().find(|(case, _)| !case.source.with_extension("out").exists()) {
        return Err(Mistake::at(program, format!("{} has no .out file beside it", case.source.display())));
    }
    let run =
        ["{polyc}", "run", "--lang={lang}", "{flags}", &format!("{{submission}}/{}", program.get_ref())];
    let run =
        Template::try_from(run.map(String::from).to_vec()).map_err(|error| Mistake::at(program, error))?;
    let rules = Rules { polyc_promises: true, ..rules(table)? };
    Ok((Work::Program(inputs), Recipe { run: Some(run), rules, ..Recipe::default() }))
}

fn handed_in_work(
    table: &GroupTable,
    handed_in: &Spanned<HandedIn>,
    kind: Kind,
) -> Result<(Work, Recipe), Mistake> {
    refuse_commands(table, "handed_in")?;
    if table.tests.is_some() || table.program.is_some() || !table.weights.is_empty() {
        return Err(Mistake::at(
            handed_in,
            "the students supply this group's tests: it takes no `tests`, `program` or `weights`",
        ));
    }
    if !is_within(&handed_in.get_ref().folder) {
        return Err(Mistake::at(handed_in, "`folder` is a path within the submission"));
    }
    let mut recipe = Recipe::sanitised(kind);
    recipe.rules.comparison = table.r#match;
    Ok((Work::HandedIn(handed_in.get_ref().clone()), recipe))
}

fn refuse_commands(table: &GroupTable, key: &str) -> Result<(), Mistake> {
    match [&table.compile, &table.assemble, &table.link, &table.run].into_iter().flatten().next() {
        Some(command) => Err(Mistake::at(
            command,
            format!("polyc itself runs a group with `{key}`, so it takes no commands"),
        )),
        None => Ok(()),
    }
}
