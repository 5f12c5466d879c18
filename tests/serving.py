"""Start the page's server for a test, and talk to it as the page does."""

import json
import shutil
import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from helpers import SCENARIOS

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

    def settled(self, **fields):
        """The state, once nothing is left to work out."""
        while (state := self.call("wait", **fields))["is_busy"]:
            pass
        return state

    def change(self, changes):
        """Make changes that are given by dotted paths, without waiting for the run."""
        listed = [{"path": path.split("."), "value": value} for path, value in changes.items()]
        self.call("change", file=self.session.file, changes=listed)

    def tried(self, changes):
        self.change(changes)
        return self.settled()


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


def served_example(folder, name):
    shutil.copytree(SCENARIOS, folder, dirs_exist_ok=True)
    return served(folder, f"{name}.yaml")
