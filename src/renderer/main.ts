import 'vuetify/styles';
import '@fontsource-variable/inter';
import './styles.css';
import { createApp } from 'vue';
import App from './App.vue';
import { vuetify } from './theme';

createApp(App).use(vuetify).mount('#app');
