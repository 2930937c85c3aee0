// npm runs this before it packs the project, and when it installs it from a git URL.
import { buildIfNeeded } from './project.js';

buildIfNeeded();
