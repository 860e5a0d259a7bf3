//! The one engine behind `polyc test`, `cargo test` and `polyc grade`.
//!
//! It knows no compiler's internals: every compiler, polyc included, is a [`Recipe`] of command
//! lines. A [`Trial`] takes one [`Case`] through a recipe's steps, each in a [`Sandbox`], compares
//! what happened with what was [`Expected`], and gives a [`Judgement`].
//!
//! | Module | Job |
//! |---|---|
//! | `case`, `expected`, `reference` | What a test is, and what should come of it |
//! | `template`, `recipe`, `conventions`, `engine` | How a compiler is called |
//! | `process`, `sandbox`, `files` | Running one command within limits, and leaving nothing behind |
//! | `trial`, `judge`, `compare`, `verdict` | From commands to a verdict |
//! | `counter` | The instructions that a program executes |
//! | `suite`, `junit` | Many trials in parallel, and their reports |

mod case;
mod compare;
mod conventions;
mod counter;
mod engine;
mod expected;
pub mod files;
mod judge;
pub mod junit;
mod process;
mod recipe;
mod reference;
mod sandbox;
pub mod suite;
mod template;
pub mod text;
mod trial;
mod verdict;

pub use case::{Case, Kind, Language};
pub use compare::Comparison;
pub use conventions::{Conventions, Rewrite};
pub use counter::Counter;
pub use engine::Engine;
pub use expected::{Expected, ExpectedError, ExpectedTrap};
pub use process::{Ending, Limits, Outcome};
pub use recipe::{ErrorDetail, Pattern, Recipe, Refusal, Rules};
pub use reference::Reference;
pub use sandbox::{Call, Isolation, Policy, Sandbox};
pub use template::{Bindings, Placeholder, Template};
pub use trial::{Circumstances, Kit, Loan, Trial};
pub use verdict::{Failure, Judgement, Step, Verdict};
