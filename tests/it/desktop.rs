//! The real explorer on an X server of its own (Xvfb), driven with xdotool.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use farhills::World;

use crate::shell::Shell;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(90);

/// Software rendering takes every core, so windows take turns.
static TURN: Mutex<()> = Mutex::new(());

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Asked politely, Xvfb removes its lock file.
        _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
        _ = self.0.wait();
    }
}

pub struct Desktop {
    explorer: Option<Process>,
    _server: Process,
    display: String,
    window: String,
    /// How many bytes of the explorer's messages have been heard.
    heard: usize,
    pub shell: Shell,
    _turn: MutexGuard<'static, ()>,
}

impl Desktop {
    /// A screen of 800 x 500, which the explorer fills.
    pub fn new() -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -screen 0 800x500x24 -nolisten tcp -noreset".split(' '));
        let mut server = Process(
            xvfb.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("scripts/test installs Xvfb"),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");
        Self {
            explorer: None,
            _server: server,
            display,
            window: String::new(),
            heard: 0,
            shell: Shell::new(),
            _turn: turn,
        }
    }

    /// Kills any explorer that is running, as a crash would, and starts another.
    pub fn launch(&mut self, arguments: &str) {
        if let Some(mut crashed) = self.explorer.take() {
            crashed.0.kill().unwrap();
        }
        let mut command = self.shell.command(arguments);
        // With no desktop services and no PATH there is no native file dialog.
        command.env("DISPLAY", &self.display).env("HOME", self.shell.path("home")).env("PATH", "");
        for name in [
            "DBUS_SESSION_BUS_ADDRESS",
            "XDG_RUNTIME_DIR",
            "XDG_STATE_HOME",
            "XDG_CONFIG_HOME",
            "XDG_CACHE_HOME",
        ] {
            command.env_remove(name);
        }
        command.env("WINIT_X11_SCALE_FACTOR", "1").stderr(File::create(self.shell.path("messages")).unwrap());
        (self.explorer, self.heard) = (Some(Process(command.spawn().unwrap())), 0);
        self.find_window();
    }

    /// Gives the explorer's window the focus, once it is there.
    pub fn find_window(&mut self) {
        let search = || self.try_xdotool(&["search", "--onlyvisible", "--name", " - Farhills"]);
        self.window = self.wait_for("the window", search);
        self.input("windowfocus --sync WINDOW mousemove 500 250");
    }

    fn try_xdotool(&self, words: &[&str]) -> Option<String> {
        let output = Command::new("xdotool")
            .args(words)
            .env("DISPLAY", &self.display)
            .output()
            .expect("scripts/test installs xdotool");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// Runs xdotool commands. `WINDOW` stands for the explorer's window.
    pub fn input(&self, commands: &str) -> String {
        let commands = commands.replace("WINDOW", &self.window);
        self.try_xdotool(&commands.split(' ').collect::<Vec<_>>())
            .unwrap_or_else(|| panic!("xdotool {commands}"))
    }

    pub fn wait_for<T>(&self, what: &str, mut found: impl FnMut() -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = found() {
                return found;
            }
            let messages = self.shell.text("messages");
            assert!(
                start.elapsed() < PATIENCE && !messages.contains("panicked"),
                "waited in vain for {what}:\n{messages}"
            );
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    pub fn wait_for_title(&self, title: &str) {
        self.wait_for(title, || {
            (self.input("getwindowname WINDOW") == format!("{title} - Farhills")).then_some(())
        });
    }

    /// Waits for the next message that holds `words`, and returns the rest of its line.
    pub fn hear(&mut self, words: &str) -> String {
        let (rest, end) = self.wait_for(words, || {
            let messages = self.shell.text("messages");
            let start = self.heard + messages[self.heard..].find(words)? + words.len();
            let end = start + messages[start..].find('\n')?;
            Some((messages[start..end].to_owned(), end))
        });
        self.heard = end;
        rest
    }

    /// Presses Ctrl+S and reads what was saved, which has the camera in it.
    pub fn save(&mut self) -> World {
        self.input("key ctrl+s");
        World::open(self.hear("Saved ")).unwrap()
    }

    /// Saves again and again until the world is as wanted.
    pub fn save_until(&mut self, what: &str, is_wanted: impl Fn(&World) -> bool) -> World {
        let start = Instant::now();
        loop {
            let world = self.save();
            if is_wanted(&world) {
                return world;
            }
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}: {:?}", world.view);
        }
    }

    /// Puts at least this many frames that show the interface before the next input. Hiding it is answered by a message.
    pub fn let_frames_pass(&mut self, count: usize) {
        for _ in 0..count {
            // A function key never shares a frame with the letter before it. Without one, the next H could hide the
            // interface again before it is drawn. F2 does nothing else.
            self.input("key h h F2");
            self.hear("brings the interface back");
        }
    }
}
