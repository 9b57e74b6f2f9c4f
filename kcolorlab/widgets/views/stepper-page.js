// The stepper without Python.
import { page } from "./page.js";
import { player } from "./player.js";
import { view } from "./stepper.js";

page(view, player);
