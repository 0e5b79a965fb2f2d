export const DEMO_POOL = 'simulated';
export const DEMO_USER = 'Virtual participant';
