//! A trial's own folder: the test's copy, the submission's copy, and the compiler's product.

use std::ffi::OsString;
use std::fs::{self, File, Permissions};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::files::{Folder, copy_tree, remove_tree};
use crate::judge::Check;
use crate::{Bindings, Conventions, Judgement, Placeholder, Step, Trial, Verdict};

/// What every test is called, where names are hidden.
const NEUTRAL_NAME: &str = "test";

pub(super) struct Workplace {
    folder: Folder,
    /// Where the steps start.
    pub(super) start_in: PathBuf,
    /// The name of the test's copy.
    pub(super) file_name: OsString,
    /// The trial's own, and those that point into the folder.
    pub(super) bindings: Bindings,
}

impl Workplace {
    pub(super) fn prepare(trial: &Trial, conventions: &Conventions) -> Result<Workplace, Judgement> {
        let place = Workplace::fill(trial, conventions)
            .map_err(|error| Judgement::failed(Verdict::HarnessError, Step::Setup, error))?;
        if let Some(start_in) = &conventions.start_in
            && !place.holds_folder(&place.start_in)
        {
            let message = format!("the submission has no folder `{}`", start_in.display());
            return Err(Judgement::failed(Verdict::CompileError, Step::Setup, message));
        }
        // A file that was handed in under the product's name must not pass for the compiler's work.
        if let Some(stale) = place.product_where_steps_start() {
            remove_tree(&stale);
        }
        Ok(place)
    }

    fn fill(trial: &Trial, conventions: &Conventions) -> Result<Workplace> {
        let original = &trial.case.source;
        let file_name = if conventions.hide_names {
            Path::new(NEUTRAL_NAME).with_extension(original.extension().unwrap_or_default()).into_os_string()
        } else {
            original.file_name().unwrap_or_default().to_owned()
        };
        let folder = trial.sandbox.folder()?;
        let source = folder.path().join(&file_name);
        let text = fs::read(original).with_context(|| format!("cannot read {}", original.display()))?;
        fs::write(&source, text).context("cannot copy the test program")?;

        let mut bindings = bind(trial, trial.bindings.clone(), folder.path(), &source)?;
        let mut start_in = folder.path().to_owned();
        if trial.copy_submission
            && let Some(submission) = trial.bindings.path(Placeholder::Submission)
        {
            let copy = folder.path().join("submission");
            fs::create_dir(&copy)
                .and_then(|()| copy_tree(submission, &copy))
                .context("cannot copy the submission")?;
            start_in = conventions.start_in.as_ref().map_or(copy.clone(), |inner| copy.join(inner));
            bindings = bindings.with(Placeholder::Submission, copy);
        }
        Ok(Workplace { folder, start_in, file_name, bindings })
    }

    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Finds the product beside the source, or else where the compiler started, or else takes the
    /// compiler's standard output for it. Whatever is found stands, even a link: we never write through it.
    pub(super) fn collect_product(&mut self, stdout: &[u8]) -> Check {
        let Some(product) = self.bindings.path(Placeholder::Product) else { return Ok(()) };
        let exists = |path: &Path| path.symlink_metadata().is_ok();
        if exists(product) {
            return Ok(());
        }
        match self.product_where_steps_start() {
            Some(found) if exists(&found) && fs::rename(&found, product).is_ok() => Ok(()),
            _ => save_product(product, stdout),
        }
    }

    fn product_where_steps_start(&self) -> Option<PathBuf> {
        let name = self.bindings.path(Placeholder::Product)?.file_name()?;
        let is_elsewhere = self.start_in != self.folder() && self.holds_folder(&self.start_in);
        is_elsewhere.then(|| self.start_in.join(name))
    }

    /// A link among the student's files may lead anywhere, and the harness must not follow it out.
    fn holds_folder(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| real.starts_with(self.folder()) && real.is_dir())
    }
}

/// Adds the placeholders that belong to one test.
pub(super) fn bind(trial: &Trial, outer: Bindings, work: &Path, source: &Path) -> Result<Bindings> {
    let bindings = outer
        .with(Placeholder::Work, work)
        .with(Placeholder::Source, source)
        .with(Placeholder::Name, source.file_stem().unwrap_or_default())
        .with(Placeholder::Lang, trial.case.language.to_string())
        .with_words(Placeholder::Flags, &trial.expected.flags);
    let Some(product) = &trial.recipe.product else { return Ok(bindings) };
    let product = work.join(bindings.fill(product)?);
    Ok(bindings.with(Placeholder::Product, product))
}

fn save_product(product: &Path, stdout: &[u8]) -> Check {
    let fail = |verdict, message| Err(Judgement::failed(verdict, Step::Compile, message));
    let name = product.file_name().unwrap_or_default().display();
    if stdout.is_empty() {
        return fail(Verdict::CompileError, format!("the compiler wrote neither {name} nor any output"));
    }
    let save = |mut file: File| {
        file.write_all(stdout)?;
        file.set_permissions(Permissions::from_mode(0o644))
    };
    match File::create_new(product).and_then(save) {
        Ok(()) => Ok(()),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::PermissionDenied) => {
            fail(Verdict::CompileError, format!("the compiler removed or locked the folder for {name}"))
        }
        Err(error) => fail(Verdict::HarnessError, format!("cannot write {name}: {error}")),
    }
}
