//! Makes LLVM's assembly readable, by quoting the source line that each `.loc` directive names.

use polyc_backend::{Options, Target};

/// How much of a very long line is quoted.
const QUOTED_CHARS: usize = 100;

/// Without `-g`, the debugging information was made only for this, and is taken out again.
pub(crate) fn annotate(assembly: &[u8], options: &Options) -> String {
    let source: Vec<_> = options.source_text.lines().collect();
    let comment = match options.target {
        Target::X86_64 => "#",
        Target::Armv7 => "@",
        Target::Aarch64 => "//",
    };
    let (mut listing, mut in_debug_section, mut last_quoted) = (String::new(), false, 0);
    for line in String::from_utf8_lossy(assembly).lines() {
        let mut words = line.split_whitespace();
        let (directive, first, second) =
            (words.next().unwrap_or(""), words.next().unwrap_or(""), words.next());
        if matches!(directive, ".section" | ".text" | ".data" | ".bss") {
            in_debug_section = first.starts_with(".debug_");
        }
        if directive == ".loc"
            && let Some(number) = second.and_then(|number| number.parse::<usize>().ok())
            && let Some(text) = source.get(number.wrapping_sub(1)).filter(|_| number != last_quoted)
        {
            let text: String = text.trim().chars().filter(|c| !c.is_control()).take(QUOTED_CHARS).collect();
            listing += &format!("\t{comment} {number}: {text}\n");
            last_quoted = number;
        }
        let is_for_debugger = in_debug_section
            || matches!(directive, ".loc" | ".file")
            || [".cfi_", ".Ltmp", ".Lfunc_begin"].iter().any(|prefix| directive.starts_with(prefix));
        if options.debug_folder.is_some() || !is_for_debugger {
            listing.extend([line, "\n"]);
        }
        // LLVM says this only in an attribute, which GNU as does not consult.
        if directive == ".fpu" {
            listing += "\t.arch_extension idiv\n";
        }
    }
    listing
}
