/** The MCC's decisions, alarms, places and reports. @type {Record<string, string>} */
export default {
  // What a detection means
  "heard at {} by {} at LUT {:04}: {}": "captada em {0} por {*1} na LUT {2}: {*3}",
  "{}; nothing is sent, as an operator has stopped the messages":
    "{*0}; nada é enviado, pois um operador suspendeu as mensagens",
  "a fault in the message: {}": "falha na mensagem: {*0}",
  "the beacon is heard, without a position": "a baliza é captada, sem posição",
  "the ship security beacon is heard again": "a baliza de proteção de navio é captada de novo",
  "{} agree within {:.1f} km, which resolves the position":
    "{*0} concordam em {#1} km, o que resolve a posição",
  "conflict: {} are {:.1f} km apart": "conflito: {*0} distam {#1} km",
  "the encoded position and an independent one": "a posição codificada e uma independente",
  "the encoded position and the nearest independent one":
    "a posição codificada e a independente mais próxima",
  "two detections": "duas detecções",
  "two encoded positions": "duas posições codificadas",
  "this solution and a worse one of the same event": "esta solução e uma pior do mesmo evento",
  "the nearest positions of two detections": "as posições mais próximas de duas detecções",
  "the sending MCC has resolved the position": "o MCC remetente resolveu a posição",
  "both sides match those of an earlier pass, so the ambiguity stays":
    "os dois lados coincidem com os de uma passagem anterior, e a ambiguidade continua",
  "the coarse encoded position is refined": "a posição codificada aproximada é refinada",
  "the beacon sends an encoded position": "a baliza envia uma posição codificada",
  "one pass gives two positions, A and B": "uma passagem dá duas posições, A e B",
  "one pass gives two positions, of which one could not be read":
    "uma passagem dá duas posições, das quais uma não pôde ser lida",
  "medium-orbit satellites give a position": "os satélites de órbita média dão uma posição",
  "a further position, {:.1f} km from the resolved one": "mais uma posição, a {#0} km da resolvida",
  "a position {:.1f} km from the resolved one, which stands":
    "uma posição a {#0} km da resolvida, que é mantida",
  "another solution of a known event, far from the first but no better":
    "outra solução de um evento conhecido, longe da primeira, mas não melhor",
  "this event is known already": "este evento já é conhecido",
  "this is known already, and its inquiry is closed":
    "isto já é conhecido, e sua investigação está encerrada",
  "heard without its encoded position; the last one is kept":
    "captada sem a posição codificada; a última é mantida",
  "heard again, with no new position": "captada de novo, sem posição nova",
  "heard after its scheduled test": "captada depois do teste agendado",
  "heard again after its end": "captada de novo depois de terminar",
  "a self-test raises no alert": "um autoteste não gera alerta",
  "the beacon message has too many errors, and there is no position":
    "a mensagem da baliza tem erros demais, e não há posição",
  "a test or system beacon is logged, and not sent":
    "uma baliza de teste ou do sistema é registrada, e não enviada",
  "the beacon cancels its alert": "a baliza cancela seu alerta",
  "the beacon has cancelled its alert": "a baliza cancelou seu alerta",
  "the beacon cancels an alert that we never had": "a baliza cancela um alerta que nunca tivemos",
  "not heard in three suitable passes": "não captada em três passagens adequadas",
  "the beacon is no longer heard": "a baliza não é mais captada",
  "the centres are brought up to date": "os centros são atualizados",
  // Why a message is sent
  "the position {:.3f}, {:.3f} lies in region {}": "a posição {#0}; {#1} fica na região {2}",
  "the position {:.3f}, {:.3f} lies outside our service area":
    "a posição {#0}; {#1} fica fora da nossa área de serviço",
  "the position {:.3f}, {:.3f} is at sea": "a posição {#0}; {#1} fica no mar",
  "the beacon is an EPIRB": "a baliza é um EPIRB",
  "there is no position": "não há posição",
  "there is no position, and the beacon is of a country that it serves":
    "não há posição, e a baliza é de um país que ele atende",
  "a ship security alert from a ship of our flag": "alerta de proteção de um navio da nossa bandeira",
  "a ship security alert goes to the flag state": "um alerta de proteção de navio vai ao Estado de bandeira",
  "a ship security alert in our service area": "alerta de proteção de navio na nossa área de serviço",
  "the beacon's registry data": "os dados de cadastro da baliza",
  "registry data from abroad": "dados de cadastro vindos do exterior",
  "the beacon is not registered": "a baliza não está cadastrada",
  "the beacon's registration is cancelled": "o cadastro da baliza foi cancelado",
  "no other centre can be told": "nenhum outro centro pode ser informado",
  "the beacon is located, and not in its region": "a baliza está localizada, e não na região dele",
  "it was told of this beacon before": "ele já foi informado desta baliza",
  "a beacon of country {} is in our service area": "uma baliza do país {0} está na nossa área de serviço",
  "another MCC has found the beacon in its service area":
    "outro MCC encontrou a baliza na área de serviço dele",
  "an operator forwards the alert": "um operador encaminha o alerta",
  "an operator's message": "mensagem de um operador",
  "message {:05} is asked for again": "a mensagem {0} é pedida de novo",
  "its messages have a gap": "há uma lacuna nas mensagens dele",
  "it asks for a message to be decoded": "ele pede a decodificação de uma mensagem",
  "it asks for a place in words": "ele pede a descrição de um local",
  "the link has been idle": "o enlace estava ocioso",
  "a change of console": "uma troca de console",
  "it was waiting at a change of console": "estava na fila durante uma troca de console",
  "SIT {} from {}": "SIT {0} de {1}",
  "an AFTN station acknowledges a message": "uma estação AFTN acusa o recebimento de uma mensagem",
  "this interference is known already": "esta interferência já é conhecida",
  "interference at {:.4f} MHz": "interferência em {#0} MHz",
  interference: "interferência",
  // Alarms
  "no centre answers for beacon {}; forward its alert by hand":
    "nenhum centro responde pela baliza {0}; encaminhe o alerta manualmente",
  "interference{} persists near {:.2f}, {:.2f}; report it to {}":
    "a interferência{*0} persiste perto de {#1}; {#2}; comunique-a a {*3}",
  " at {:.4f} MHz": " em {#0} MHz",
  "the spectrum authority": "quem fiscaliza o espectro",
  "messages {} from {:04} have not come": "as mensagens {0} de {1} não chegaram",
  "SIT {} from {} waits to be read": "SIT {0} de {1} aguarda leitura",
  "SIT {} from {} waits to be read ({})": "SIT {0} de {1} aguarda leitura ({*2})",
  "SIT {} about {} has not reached {}; use fax, e-mail or telephone":
    "o SIT {0} sobre {1} não chegou a {2}; use fax, e-mail ou telefone",
  "messages to {} are waiting; use fax, e-mail or telephone ({})":
    "as mensagens para {0} estão na fila; use fax, e-mail ou telefone ({*1})",
  "messages to {} take the fallback route ({})": "as mensagens para {0} seguem pela rota alternativa ({*1})",
  "messages for {} wait in the database: {}": "as mensagens para {0} aguardam no banco de dados: {*1}",
  "there is no fallback route": "não há rota alternativa",
  "delivery is stopped": "a entrega está parada",
  "another program is delivering its messages": "outro programa está entregando suas mensagens",
  "stream entry {}, from the {} console, cannot be followed: {}":
    "a entrada {0} do fluxo, do console {*1}, não pode ser seguida: {*2}",
  "it is from a later version of sarlut": "ela é de uma versão mais nova do sarlut",
  "entries {} to {} left the stream before they were read":
    "as entradas {0} a {1} saíram do fluxo antes de serem lidas",
  "the stream is out of reach: {}": "o fluxo está fora de alcance: {*0}",
  "the stream is out of reach of the {} console: {}": "o fluxo está fora do alcance do console {*0}: {*1}",
  primary: "principal",
  backup: "reserva",
  "the primary console is back, and this one stands by": "o console principal voltou, e este fica em reserva",
  "the backup console is not heard": "o console reserva não dá sinal",
  "{} HAS CHANGED TO ITS BACKUP CONSOLE. SEND ALL TRAFFIC THERE":
    "{0} passou para o console reserva. Envie todo o tráfego para lá",
  "{} HAS RETURNED TO ITS PRIMARY CONSOLE. NORMAL SERVICE RESUMES":
    "{0} voltou ao console principal. O serviço normal é retomado",
  "a case or an account from the other console cannot be taken in: {}":
    "um caso ou uma conta do outro console não pôde ser recebido: {*0}",
  "both consoles opened a case as {}; the later one is now {}":
    "os dois consoles abriram um caso como {0}; o mais recente passa a ser {1}",
  "its case is not on this console": "o caso dele não está neste console",
  "its log entry is not on this console": "o lançamento dele não está neste console",
  "the alert of {} is not on this console": "o alerta de {0} não está neste console",
  // Places
  "{} (outside the service area)": "{*0} (fora da área de serviço)",
  "{} (region {})": "{*0} (região {*1})",
  "outside the service area": "fora da área de serviço",
  "region {}": "região {*0}",
  "{}, at sea": "{*0}, no mar",
  "{}NM north of {}": "{0} NM ao norte de {*1}",
  "{}NM northeast of {}": "{0} NM a nordeste de {*1}",
  "{}NM east of {}": "{0} NM a leste de {*1}",
  "{}NM southeast of {}": "{0} NM a sudeste de {*1}",
  "{}NM south of {}": "{0} NM ao sul de {*1}",
  "{}NM southwest of {}": "{0} NM a sudoeste de {*1}",
  "{}NM west of {}": "{0} NM a oeste de {*1}",
  "{}NM northwest of {}": "{0} NM a noroeste de {*1}",
  // Reports
  "Inquiry report, {}, {}": "Relatório de investigações, {*0}, {1}",
  "all centres": "todos os centros",
  "Alert statistics of {}, {}": "Estatística de alertas do {0}, {1}",
  "SAR event report, {}": "Relatório de evento SAR, {0}",
  "SAR event reports of {}, {}": "Relatórios de evento SAR do {0}, {1}",
  "No inquiry ended on this day.": "Nenhuma investigação terminou neste dia.",
  "No real distress was closed in this quarter.": "Nenhuma emergência real foi encerrada neste trimestre.",
  "Not filled in yet: {}.": "Ainda não preenchidos: {0}.",
  "Due within five days of the end of the operation.": "Prazo: cinco dias após o fim da operação.",
  "False alerts: MU mishandling, MF malfunction, II wrong installation, CC unusual weather, AV deliberate, DE cause unknown.":
    "Alertas falsos: MU mau uso, MF mau funcionamento, II instalação incorreta, CC condições climáticas, AV ativação voluntária, DE causa desconhecida.",
  "No.": "Nº",
  Date: "Data",
  Centre: "Centro",
  Type: "Tipo",
  National: "Nacional",
  Registered: "Cadastrada",
  Outcome: "Resultado",
  Cause: "Causa",
  Case: "Caso",
  Beacons: "Balizas",
  Field: "Campo",
  Value: "Valor",
  "a pass is not counted: {}": "uma passagem não é contada: {*0}",
};
