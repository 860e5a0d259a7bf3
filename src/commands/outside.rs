//! The options that describe another compiler.

use anyhow::{Context, Result};
use polyc_harness::suite::Outside;
use polyc_harness::{Comparison, ErrorDetail, Recipe, Refusal, Rules, Template};

/// Commands are split into words as a shell would split them, but no shell runs them.
#[derive(clap::Args)]
#[command(
    next_help_heading = "Another compiler (commands may hold {source}, {name}, {lang}, {flags}, {work} and {product})"
)]
pub(crate) struct OutsideArgs {
    /// Compiles a program
    #[arg(long, value_name = "COMMAND")]
    compile: Option<Template>,
    /// The file that it writes, such as `{name}.ll`; if it does not, its standard output is saved there
    #[arg(long, value_name = "NAME", requires = "compile")]
    product: Option<String>,
    /// Assembles what it wrote
    #[arg(long, value_name = "COMMAND", requires = "run")]
    assemble: Option<Template>,
    /// Links what it wrote
    #[arg(long, value_name = "COMMAND", requires = "run")]
    link: Option<Template>,
    /// Runs the program
    #[arg(long, value_name = "COMMAND")]
    run: Option<Template>,
    /// Accepts or refuses a program [default: the compile command]
    #[arg(long, value_name = "COMMAND")]
    check: Option<Template>,
    /// Prints a program's tokens
    #[arg(long, value_name = "COMMAND")]
    tokens: Option<Template>,
    /// Prints a program's syntax tree
    #[arg(long, value_name = "COMMAND")]
    ast: Option<Template>,
    /// How it refuses a program: status-1 (the default), any-status or message
    #[arg(long, value_name = "HOW")]
    refusal: Option<Refusal>,
    /// What else must be right in a refusal: none (the default), line or text
    #[arg(long, value_name = "WHAT")]
    error_detail: Option<ErrorDetail>,
    /// How output is compared where a case does not say: exact, lines, diff-w, words or json
    #[arg(long = "match", value_name = "MODE")]
    comparison: Option<Comparison>,
    /// Do not compare programs' exit statuses
    #[arg(long)]
    ignore_exit: bool,
    /// A program's output starts after the line that begins with this, such as spim's `Loaded:`
    #[arg(long, value_name = "TEXT")]
    banner_end: Option<String>,
}

impl OutsideArgs {
    /// The compiler, if any command was given.
    pub(crate) fn compiler(&self) -> Result<Option<Outside>> {
        let here = std::env::current_dir().context("cannot find the current folder")?;
        let anchor = |command: &Option<Template>| command.as_ref().map(|command| command.anchored(&here));
        let rules = Rules {
            comparison: self.comparison,
            check_exit: !self.ignore_exit,
            banner_end: self.banner_end.clone(),
            refusal: self.refusal.unwrap_or_default(),
            error_detail: self.error_detail.unwrap_or_default(),
            ..Rules::default()
        };
        let compiling = |command| Recipe {
            compile: anchor(command),
            product: self.product.clone(),
            rules: rules.clone(),
            ..Recipe::default()
        };
        let front_end = |command| Some(compiling(command)).filter(|recipe| recipe.compile.is_some());
        let program = Recipe {
            assemble: anchor(&self.assemble),
            link: anchor(&self.link),
            run: anchor(&self.run),
            ..compiling(&self.compile)
        };
        let outside = Outside {
            program: self.run.is_some().then_some(program),
            check: front_end(&self.check).or_else(|| front_end(&self.compile)),
            tokens: front_end(&self.tokens),
            ast: front_end(&self.ast),
        };
        let has_command = [&outside.program, &outside.check, &outside.tokens, &outside.ast]
            .into_iter()
            .any(Option::is_some);
        Ok(has_command.then_some(outside))
    }
}
