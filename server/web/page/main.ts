import { mountChoices } from './menus.js';
import { mountControls } from './controls.js';
import { Desk } from './page-state.js';
import { mountDrop } from './drop.js';
import { mountHeader } from './header.js';
import { mountNews } from './notifications.js';
import { mountPads } from './pads.js';
import { Stage } from './sound-view.js';

const desk: Desk = new Desk();
for (const mount of [mountHeader, mountChoices, mountPads, mountControls, mountNews, mountDrop]) mount(desk);
new Stage(desk);
desk.link.connect();
