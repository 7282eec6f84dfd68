"""Runs scripts/demo --web on a folder, and drives its page in headless Chromium."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

DEMO = Path(__file__).resolve().parents[2] / "scripts/demo"
PATIENCE = 60
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server""".split()


@contextlib.contextmanager
def demo(*arguments):
    """Yields the page's address, and then stops the demo as Ctrl-C would."""
    process = subprocess.Popen(
        [DEMO, "--web", *arguments], stdout=subprocess.PIPE, text=True, start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield next(found[0] for line in process.stdout if (found := re.search(r"http://\S+", line)))
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGINT)
        process.wait(PATIENCE)


class Browser(webdriver.Chrome):
    def __init__(self, address):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        super().__init__(service=Service(shutil.which("chromedriver")), options=options)
        self.address = address

    def visit(self, path="", width=1000, height=700):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.get(self.address + path)
        if self.all("[autofocus]"):
            self.wait(lambda: self.focused().get_attribute("name") == "q")

    def wait(self, condition):
        WebDriverWait(self, PATIENCE, 0.02).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: not self.all("[aria-busy=true]"))

    def all(self, selector):
        return self.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return [" ".join(node.get_attribute("textContent").split()) for node in self.all(selector)]

    def focused(self):
        return self.switch_to.active_element

    def press(self, *keys):
        for key in keys:
            self.focused().send_keys(key)
            self.settle()

    def click(self, selector):
        self.all(selector)[0].click()
        self.settle()

    def follow(self, action):
        """Waits for the page that an action leads to."""
        self.execute_script("window.isOld = true")
        action()
        self.wait(lambda: self.execute_script(
            "return !window.isOld && document.readyState === 'complete'"))
