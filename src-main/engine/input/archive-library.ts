/** A bundle of its own, which is loaded when a member of this is first used. */
import * as threads from 'node:worker_threads';
import Zip from 'adm-zip';
import { Gunzip } from 'minizlib';
import { Parser as TarParser } from 'tar/parse';

export default { Zip, Gunzip, TarParser, threads };
