"""Turn a plain function of the session into a route that the page's scripts can call."""

import json
import os
from collections.abc import Callable
from typing import Any

from pydantic import ConfigDict, ValidationError, validate_call
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from fishdsl.page.folder import ChangedOnDisk
from fishdsl.problems import RequestError, ScenarioError

_ARGUMENTS = ConfigDict(arbitrary_types_allowed=True)


def call(name: str, function: Callable[..., Any]) -> Route:
    """`function(session, **fields)` answers a POST of JSON to `api/NAME`, on a thread.

    The fields are checked against its annotations. It returns plain values, or a response.
    """
    checked = validate_call(config=_ARGUMENTS)(function)

    async def endpoint(request: Request) -> Response:
        try:
            fields = await request.json()
            # Half of a surrogate pair is valid JSON, but is no text that a file could hold.
            json.dumps(fields, ensure_ascii=False).encode()
        except (ValueError, RecursionError):
            fields = None
        if not isinstance(fields, dict):
            return _json({"error": "The request must be a JSON object."}, 400)
        return await run_in_threadpool(_answer, checked, request.app.state.session, fields)

    return Route(f"/api/{name}", endpoint, methods=["POST"])


def _answer(function: Callable[..., Any], session: object, fields: dict[str, Any]) -> Response:
    try:
        answer = function(session, **fields)
    except ChangedOnDisk as error:
        return _json({"error": str(error)}, 409)
    except (RequestError, ScenarioError, ValidationError) as error:
        return _json({"error": str(error)}, 400)
    except Exception as error:
        if os.environ.get("FISHDSL_DEBUG"):
            raise
        return _json({"error": our_fault(error)}, 500)
    return answer if isinstance(answer, Response) else _json(answer, 200)


def our_fault(error: Exception) -> str:
    return f"fishdsl was stopped by {type(error).__name__}: {error}. It is no fault in your file."


def _json(value: Any, status: int) -> Response:
    return Response(json.dumps(value, allow_nan=False), status, media_type="application/json")
