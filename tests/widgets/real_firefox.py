"""Firefox, with a saved page in a frame as narrow as a phone. Playwright cannot drive Debian's."""

import socket
import time
from contextlib import contextmanager

from marionette_driver.marionette import Marionette

PATIENCE_SECONDS = 120
WIDTH = 390


class Phone:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path):
        host = path.with_name("host.html")  # Firefox's own window cannot be so narrow.
        host.write_text(f'<iframe src="{path.name}" width="{WIDTH}" height="700"></iframe>')
        self.driver.switch_to_frame()
        self.driver.navigate(host.as_uri())
        self.driver.switch_to_frame(0)
        self.find(".kc-widget")

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def evaluate(self, expression, *arguments):
        return self.driver.execute_script(f"return {expression}", arguments, sandbox=None)

    def texts(self, selector):
        nodes = "[...document.querySelectorAll(arguments[0])]"
        return self.evaluate(f"{nodes}.map((node) => node.textContent)", selector)

    def press(self, name):
        self.driver.find_element("xpath", f'//*[self::button or self::option][.="{name}"]').click()

    def tap(self, selector):
        self.driver.actions.sequence("pointer", "mouse").click(self.find(selector)).perform()

    def slide(self, name, value):
        self.evaluate(
            "['input', 'change'].map((event) => "
            "Object.assign(arguments[0], {value: arguments[1]}).dispatchEvent(new Event(event)))",
            self.find(f"[type=range][aria-label='{name}']"),
            value,
        )

    def expect(self, selector, words):
        """Wait until the first element that the selector finds has these words."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while words not in "".join((texts := self.texts(selector))[:1]):
            assert time.monotonic() < deadline, f"{selector} has {texts}, not {words!r}"
            time.sleep(0.05)


@contextmanager
def firefox(program, folder):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    driver = Marionette(
        port=port,
        bin=program,
        headless=True,
        workspace=str(folder),
        gecko_log=str(folder / "firefox.log"),
        startup_timeout=PATIENCE_SECONDS,
    )
    try:
        driver.start_session({"timeouts": {"implicit": 1000 * PATIENCE_SECONDS}})
        yield Phone(driver)
    finally:
        driver.cleanup()
