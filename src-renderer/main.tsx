import './platform/no-eval';
import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './ui/theme.css';
import './ui/controls.css';
import './ui/overlays.css';
import { createRoot } from 'react-dom/client';
import { App } from './app/App';
import { start } from './app/start';

createRoot(document.getElementById('root') as HTMLElement).render(<App />);
void start();
