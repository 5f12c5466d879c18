"""Start the page's server for a test, and talk to it as the page does."""

import json
import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from fishdsl.page.folder import Folder
from fishdsl.page.server import Server
from fishdsl.page.session import Session


class Page:
    def __init__(self, address, session):
        self.address, self.session = address, session
        self.host, self.key_path = urlsplit(address)[1:3]

    def send(self, method, path, body=None, headers=None):
        """The response, with its content as `body`."""
        with closing(HTTPConnection(self.host, timeout=60)) as connection:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            response.body = response.read()
            return response

    def post(self, route, /, **fields):
        return self.send("POST", f"{self.key_path}api/{route}", json.dumps(fields))

    def ask(self, route, /, **fields):
        response = self.post(route, **fields)
        return response.status, json.loads(response.body)

    def call(self, route, /, **fields):
        status, answer = self.ask(route, **fields)
        assert status == 200, answer
        return answer


@contextmanager
def served(folder, name=None):
    session = Session(Folder(str(folder)))
    if name:
        session.open(session.folder.path(name))
    server = Server(session)
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        yield Page(server.address, session)
    finally:
        server.stop()
        thread.join()
