//! A layer around tower-lsp's service, for what it gets wrong or lets end the server.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};

use futures::FutureExt;
use futures::future::BoxFuture;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_service::Service;

use super::frames::UNREADABLE;

pub struct Guard<S> {
    inner: S,
    shut_down: bool,
    orderly: Arc<AtomicBool>,
}

impl<S> Guard<S> {
    pub fn new(inner: S) -> Guard<S> {
        Guard { inner, shut_down: false, orderly: Arc::new(AtomicBool::new(true)) }
    }

    /// Turns false on an `exit` that no `shutdown` came before.
    pub fn orderly(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.orderly)
    }
}

impl<S> Service<Request> for Guard<S>
where
    S: Service<Request, Response = Option<Response>>,
    S::Future: Send + 'static,
    S::Error: Send + 'static,
{
    type Response = Option<Response>;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<Option<Response>, S::Error>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, mut request: Request) -> Self::Future {
        let id = request.id().cloned();
        match (request.method(), id.clone()) {
            (UNREADABLE, id) => {
                let error = request.params().and_then(|it| serde_json::from_value(it.clone()).ok());
                let response =
                    Response::from_error(id.unwrap_or_default(), error.unwrap_or_else(Error::parse_error));
                return std::future::ready(Ok(Some(response))).boxed();
            }
            // Clients send `null` or `{}` for no params, which tower-lsp refuses.
            ("shutdown", Some(id)) => {
                self.shut_down = true;
                request = Request::build("shutdown").id(id).finish();
            }
            // The input ends here. Passed on, it would cancel the answers that are still due.
            ("exit", _) => {
                self.orderly.store(self.shut_down, Ordering::Relaxed);
                return std::future::ready(Ok(None)).boxed();
            }
            // tower-lsp would leave it without an answer.
            (method, Some(id)) if method.starts_with("$/") => {
                return std::future::ready(Ok(Some(Response::from_error(id, Error::method_not_found()))))
                    .boxed();
            }
            ("initialize", _) => {
                return self
                    .inner
                    .call(with_plain_capabilities(request))
                    .map(|answer| answer.map(|it| it.map(with_type_hierarchy)))
                    .boxed();
            }
            _ => {}
        }
        let answer = AssertUnwindSafe(self.inner.call(request)).catch_unwind();
        answer
            .map(|it| {
                it.unwrap_or_else(|_| Ok(id.map(|id| Response::from_error(id, Error::internal_error()))))
            })
            .boxed()
    }
}

/// Moves the client's capabilities to `experimental`, where lsp-types takes any JSON, and drops what is not read.
fn with_plain_capabilities(request: Request) -> Request {
    let (method, id, params) = request.into_parts();
    let mut params = params.unwrap_or_default();
    if let Some(params) = params.as_object_mut() {
        let capabilities = params.remove("capabilities");
        params.retain(|key, _| {
            ["processId", "rootUri", "workspaceFolders", "initializationOptions"].contains(&key.as_str())
        });
        params.insert("capabilities".to_owned(), serde_json::json!({ "experimental": capabilities }));
    }
    id.into_iter().fold(Request::build(method).params(params), |request, id| request.id(id)).finish()
}

/// lsp-types 0.94 has the requests of the type hierarchy, but not its capability.
fn with_type_hierarchy(response: Response) -> Response {
    let (id, mut body) = response.into_parts();
    body.iter_mut().for_each(|result| result["capabilities"]["typeHierarchyProvider"] = true.into());
    Response::from_parts(id, body)
}

#[cfg(test)]
mod tests {
    use tower_lsp::jsonrpc::ErrorCode;

    use super::*;

    struct Panics;

    impl Service<Request> for Panics {
        type Response = Option<Response>;
        type Error = ();
        type Future = BoxFuture<'static, Result<Option<Response>, ()>>;

        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), ()>> {
            Poll::Ready(Ok(()))
        }

        fn call(&mut self, _: Request) -> Self::Future {
            async { panic!("a fault in a handler") }.boxed()
        }
    }

    #[test]
    fn a_panic_in_a_handler_becomes_an_error() {
        let answer = Guard::new(Panics).call(Request::build("any").id(7).finish()).now_or_never();
        let response = answer.unwrap().unwrap().unwrap();
        assert_eq!((response.id(), response.error().unwrap().code), (&7.into(), ErrorCode::InternalError));
    }
}
