function setDark(dark) {
  document.documentElement.classList.toggle("dark", dark);
  byId("theme").textContent = dark ? "Light theme" : "Dark theme";
  document.querySelectorAll("canvas")
    .forEach(canvas => canvas.clientWidth && canvas.dispatchEvent(new Event("repaint")));
}

const systemDark = matchMedia("(prefers-color-scheme: dark)");
systemDark.addEventListener("change", event => setDark(event.matches));
byId("theme").addEventListener("click", () => setDark(!document.documentElement.classList.contains("dark")));
setDark(systemDark.matches);

showAnswer();
showCommunities();
showFamilies();
showChanges();
showOverview();
showSizes();
showFunnel();
showStages();
showCores();
showTimeline();
