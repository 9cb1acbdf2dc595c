"""What every page must hold to in a browser."""

from axe_playwright_python.base import AXE_SCRIPT

NARROWEST = 320  # WCAG 1.4.10
# A reference page repeats one fold hundreds of times, and axe would take minutes over them all.
_UNFOLD = """() => {
  const folds = [...document.querySelectorAll("details")];
  [...folds.slice(0, 15), ...folds.slice(-15)].forEach((each) => { each.open = true; });
}"""
# Preloading fetches the style sheets again, for rules on media that no page has.
_AXE = """async () => {
  const { violations } = await axe.run({ resultTypes: ["violations"], preload: false });
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}"""


def violations_in(page):
    page.evaluate(f"() => {{ if (!window.axe) {{ {AXE_SCRIPT} }} }}")
    return page.evaluate(_AXE)


class Inspector:
    """One tab that has axe in every page, and hears the console."""

    def __init__(self, chromium, address):
        self.address, self.context = address, chromium.new_context(base_url=address)
        self.context.add_init_script(AXE_SCRIPT)
        self.page, self.heard = self.context.new_page(), []
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.heard.append(f"script: {error}"))
        self.page.on("console", self._hear)

    def _hear(self, message):
        # The browser logs an error page's own status. A refusal by the CSP is logged here too.
        own_status = "status of" in message.text and message.location["url"] == self.page.url
        if message.type == "error" and not own_status:
            self.heard.append(f"console: {message.text} {message.location['url']}")

    def act_as(self, cookies):
        self.context.clear_cookies()
        self.context.add_cookies(
            [{"name": name, "value": value, "url": self.address} for name, value in cookies.items()]
        )

    def faults(self):
        """Those of the page that is open."""
        page = self.page
        page.set_viewport_size({"width": 1280, "height": 900})
        page.evaluate(_UNFOLD)
        found = page.evaluate(_AXE)
        page.set_viewport_size({"width": NARROWEST, "height": 900})
        if (width := page.evaluate("document.documentElement.scrollWidth")) > NARROWEST:
            found.append(f"{width} pixels wide on a phone")
        found, self.heard = found + self.heard, []
        return found
