"""A search page for the table of schema.sql. libpq's variables connect it, and PORT is optional."""

import logging
import os
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, abort, render_template, request, url_for
from psycopg import errors
from psycopg_pool import ConnectionPool
from werkzeug.serving import make_server

import queries
from queries import Search

MAX_PAGE = 100_000
SHOWN_FACETS = 10

app = Flask(__name__)
pool = ConnectionPool(
    min_size=2,
    open=True,
    kwargs={"autocommit": True, "options": "-c statement_timeout=3s -c jit=off"},
)


def requested_search() -> Search:
    def argument(name: str) -> str:
        return request.args.get(name, "").replace("\0", "")

    return Search(
        text=argument("q"),
        mode=argument("mode") if argument("mode") in queries.MODES else "words",
        order="newest" if argument("order") == "newest" else "best",
        subject=argument("subject"),
        page=min(max(request.args.get("page", 1, int), 1), MAX_PAGE),
    )


def address_of(search: Search, **changes: Any) -> str:
    to = replace(search, **changes)
    return url_for("home", q=to.text, mode=to.mode, order=to.order, subject=to.subject,
                   page=to.page)


def render_search(template: str) -> str:
    search = requested_search()
    results, problem = None, None
    try:
        if search.text.strip():
            with pool.connection() as db:
                results = queries.find(db, search)
    except (errors.InvalidRegularExpression, errors.ProgramLimitExceeded,
            errors.StatementTooComplex) as error:
        problem = error.diag.message_primary
    except errors.QueryCanceled:
        problem = "that search took too long"
    return render_template(template, search=search, results=results, problem=problem,
                           address_of=address_of, page_size=queries.PAGE_SIZE,
                           shown_facets=SHOWN_FACETS)


@app.get("/")
def home() -> str:
    return render_search("search.html")


@app.get("/results")
def results_alone() -> str:
    return render_search("results.html")


@app.get("/page/<int:number>")
def page(number: int) -> str:
    search = requested_search()
    try:
        with pool.connection() as db:
            parts, related = queries.read_page(db, number, search.text)
    except (errors.ProgramLimitExceeded, errors.StatementTooComplex):
        abort(400)
    return render_template("page.html", parts=parts or abort(404), related=related, search=search,
                           split_at_marks=queries.split_at_marks)


@app.before_request
def refuse_other_hosts() -> None:
    """Otherwise a site could point its own name at this machine, and read the pages."""
    if urlsplit("//" + request.host).hostname not in ("127.0.0.1", "localhost"):
        abort(403)


@app.after_request
def allow_only_own_code(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = "default-src 'self'; img-src data:"
    return response


if __name__ == "__main__":
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    server = make_server("127.0.0.1", int(os.environ.get("PORT", 0)), app, threaded=True)
    print(f"The search page is at http://127.0.0.1:{server.port}/ until you press Ctrl-C.",
          flush=True)
    with pool:
        server.serve_forever()
