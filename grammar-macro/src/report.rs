//! Errors and warnings, at the user's own tokens.

use std::fmt::Display;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

/// How a lint's findings are reported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LintLevel {
    Allow,
    Warn,
    Deny,
}

#[derive(Default)]
pub struct Report {
    errors: Vec<syn::Error>,
    /// Whether an earlier step of the expansion has reported an error.
    is_spoilt: bool,
    warnings: TokenStream,
}

impl Report {
    pub fn error(&mut self, span: Span, message: impl Display) {
        self.push(syn::Error::new(span, message));
    }

    pub fn push(&mut self, error: syn::Error) {
        self.errors.push(error);
    }

    pub fn note_earlier_error(&mut self) {
        self.is_spoilt = true;
    }

    pub fn has_errors(&self) -> bool {
        self.is_spoilt || !self.errors.is_empty()
    }

    /// On stable Rust, a macro can warn only by using a deprecated item at the user's span. `topic`
    /// is that item's name.
    pub fn warn(&mut self, span: Span, topic: &str, message: &str) {
        let (declared, used) = (Ident::new(topic, Span::call_site()), Ident::new(topic, span));
        let statement = quote_spanned!(span=> #used;);
        self.warnings.extend(quote! {
            const _: () = {
                #[deprecated(note = #message)]
                struct #declared;
                let _ = #statement
            };
        });
    }

    /// Reports a lint's finding as its `level` says.
    pub fn lint(&mut self, level: LintLevel, span: Span, topic: &str, message: &str) {
        match level {
            LintLevel::Allow => {}
            LintLevel::Warn => self.warn(span, topic, message),
            LintLevel::Deny => self.error(span, message),
        }
    }

    pub fn into_tokens(self) -> TokenStream {
        let errors = self.errors.into_iter().map(syn::Error::into_compile_error);
        errors.chain([self.warnings]).collect()
    }
}
