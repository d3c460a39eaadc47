//! A layer around tower-lsp's service, for the messages that it gets wrong or lets end the server.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};

use futures::FutureExt;
use futures::future::BoxFuture;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_service::Service;

use super::frames::UNREADABLE;

/// The parameters of `initialize` that the server reads, besides the capabilities.
const USED_INITIALIZE_PARAMS: [&str; 4] =
    ["processId", "rootUri", "workspaceFolders", "initializationOptions"];

/// The future response to a message. A notification has none.
type Reply<E> = BoxFuture<'static, Result<Option<Response>, E>>;

pub struct Guard<S> {
    inner: S,
    has_shut_down: bool,
    is_clean_exit: Arc<AtomicBool>,
}

impl<S> Guard<S> {
    pub fn new(inner: S) -> Guard<S> {
        Guard { inner, has_shut_down: false, is_clean_exit: Arc::new(AtomicBool::new(true)) }
    }

    /// Returns a flag that turns false if `exit` comes without a `shutdown` before it.
    pub fn clean_exit_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.is_clean_exit)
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
    type Future = Reply<S::Error>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        match (request.method(), request.id().cloned()) {
            (UNREADABLE, id) => {
                let error = request.params().and_then(|it| serde_json::from_value(it.clone()).ok());
                let error = error.unwrap_or_else(Error::parse_error);
                reply_now(Some(Response::from_error(id.unwrap_or_default(), error)))
            }
            ("shutdown", Some(id)) => {
                self.has_shut_down = true;
                // Clients send `null` or `{}` for no params, which tower-lsp refuses.
                let without_params = Request::build("shutdown").id(id.clone()).finish();
                catch_panic(self.inner.call(without_params), Some(id))
            }
            // The input ends here. tower-lsp would cancel the answers that are still due.
            ("exit", _) => {
                self.is_clean_exit.store(self.has_shut_down, Ordering::Relaxed);
                reply_now(None)
            }
            // tower-lsp would leave such a request without an answer.
            (method, Some(id)) if method.starts_with("$/") => {
                reply_now(Some(Response::from_error(id, Error::method_not_found())))
            }
            ("initialize", _) => {
                let reply = self.inner.call(with_plain_capabilities(request));
                async move { Ok(reply.await?.map(with_type_hierarchy)) }.boxed()
            }
            (_, id) => catch_panic(self.inner.call(request), id),
        }
    }
}

fn reply_now<E: Send + 'static>(response: Option<Response>) -> Reply<E> {
    std::future::ready(Ok(response)).boxed()
}

/// Turns a panic in a handler into an error response, or into nothing for a notification.
fn catch_panic<E>(
    handler: impl Future<Output = Result<Option<Response>, E>> + Send + 'static,
    id: Option<Id>,
) -> Reply<E> {
    Box::pin(async move {
        match AssertUnwindSafe(handler).catch_unwind().await {
            Ok(reply) => reply,
            Err(_) => Ok(id.map(|id| Response::from_error(id, Error::internal_error()))),
        }
    })
}

/// Moves the client's capabilities to `experimental`, where lsp-types takes any JSON, and drops what is not read.
fn with_plain_capabilities(request: Request) -> Request {
    let (method, id, params) = request.into_parts();
    let mut params = params.unwrap_or_default();
    if let Some(params) = params.as_object_mut() {
        let capabilities = params.remove("capabilities");
        params.retain(|key, _| USED_INITIALIZE_PARAMS.contains(&key.as_str()));
        params.insert("capabilities".to_owned(), serde_json::json!({ "experimental": capabilities }));
    }

    let mut builder = Request::build(method).params(params);
    if let Some(id) = id {
        builder = builder.id(id);
    }
    builder.finish()
}

/// Adds the capability of the type hierarchy, of which lsp-types 0.94 has only the requests.
fn with_type_hierarchy(response: Response) -> Response {
    let (id, mut body) = response.into_parts();
    if let Ok(result) = &mut body {
        result["capabilities"]["typeHierarchyProvider"] = true.into();
    }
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
