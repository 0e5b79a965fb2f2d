import type { Options } from 'tsup';
import { library } from '../../tsup.base';

// The shims give the CommonJS build an `import.meta.url`, from which koffi is loaded.
export default { ...(library() as Options), shims: true };
