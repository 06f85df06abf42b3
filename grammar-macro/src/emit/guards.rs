//! Guarded calls. A function's guard has its signature. It calls the function if the stack has room,
//! and else has the runtime's table-driven parser do the same work on the heap.
//!
//! ```text
//! fn __guard0(p) { if p.enter() { let result = __rule0(p); p.leave(); result } else { __driven0(p) } }
//! ```

use leftward_planner::FunctionId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Context, number};

pub fn name(function: FunctionId) -> Ident {
    format_ident!("__guard{}", function.index())
}

/// The guard of `function`, which is the Rust function `native` and returns `ty`.
///
/// `unpack` makes that value from what the table-driven parser left: `_exit`, the index
/// of its exit, and `slots`, its values, which `Reducer::get` takes out.
pub fn item(
    cx: &Context,
    function: FunctionId,
    native: &Ident,
    ty: &TokenStream,
    unpack: &TokenStream,
) -> TokenStream {
    let Context { generics, bounds, turbofish, parser, parameters, forwarded, inline, .. } = cx;
    let (name, index) = (name(function), number(function.index()));
    let edges = number(cx.calls.chain_edges(function));
    let driven = format_ident!("__driven{}", function.index());
    let signature = quote! {
        #generics(p: &mut #parser, #parameters) -> __rt::Result<#ty, __rt::Stop> #bounds
    };
    let frames = quote!(__frames #turbofish(__rt::PhantomData, #edges));
    // With the first test, the compiler makes no code for a function that could never fit. That
    // saves build time, and WebAssembly would refuse so many locals.
    quote! {
        #inline
        fn #name #signature {
            if const { #frames < __rt::NATIVE_BYTES } && p.enter(const { #frames }) {
                let result = #native #turbofish(p, #forwarded);
                p.leave();
                result
            } else {
                #driven #turbofish(p, #forwarded)
            }
        }
        #[cold]
        #[inline(never)]
        fn #driven #signature {
            let mut outputs = __drive #turbofish(p, #forwarded #index)?;
            let (_exit, slots) = ((&outputs).exit(), &mut outputs.slots);
            __rt::Ok(#unpack)
        }
    }
}
