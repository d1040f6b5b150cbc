// Runs a packed project in Godot's web build under Chromium, and prints what it prints.
//     node run_godot.mjs ENGINE_FOLDER PACK CHROMIUM
// Every request is answered from those files, so nothing listens or connects.

import { createRequire } from "node:module";

const { chromium } = createRequire(`${process.cwd()}/`)("playwright-core");

const [engine, pack, executablePath] = process.argv.slice(2);
const ORIGIN = "http://localhost";
const PAGE = `<canvas id="canvas" width="960" height="540"></canvas><script src="index.js"></script><script>
    new Engine({
        executable: "index", mainPack: "project.zip", canvasResizePolicy: 0, args: ["--audio-driver", "Dummy"],
    }).startGame();
</script>`;
// Drawing a forest without a graphics card is slow.
const TIMEOUT_MS = 900_000;

/** @param {import("playwright-core").Route} route */
function answer(route) {
    const name = new URL(route.request().url()).pathname.slice(1);
    if (name === "") return route.fulfill({ contentType: "text/html", body: PAGE });
    return name.startsWith("index.") ? route.fulfill({ path: `${engine}/${name}` }) : route.fulfill({ path: pack });
}

const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
const browser = await chromium.launch({ executablePath, args });
const page = await browser.newPage();
await page.route("**", answer);
page.on("console", (message) => console.log(message.text()));
const ended = page.waitForEvent("console", { predicate: (message) => message.text() === "END", timeout: TIMEOUT_MS });
await page.goto(ORIGIN);
await ended;
await browser.close();
