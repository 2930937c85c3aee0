import './platform/no-eval';
import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './ui/theme.css';
import './ui/controls.css';
import './ui/overlays.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { App } from './app/App';
import { start } from './app/start';
import { PreferredLayout } from './features/settings/PreferredLayout';
import { queryClient } from './platform/queries';

createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queryClient}>
    <PreferredLayout>
      <App />
    </PreferredLayout>
  </QueryClientProvider>,
);
void start();
